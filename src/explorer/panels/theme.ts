import { byId } from '../elements.ts';
import type { Store } from '../store.ts';

const KEY = 'grasp-theme';

/** Follows the system until the user chooses otherwise. */
export function mountTheme(store: Store): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    const theme = localStorage.getItem(KEY) ?? (system.matches ? 'dark' : 'light');
    document.documentElement.dataset.theme = theme;
    byId('theme').ariaPressed = String(theme === 'dark');
    store.set({ isDark: theme === 'dark' });
  };
  byId('theme').onclick = () => {
    if (store.state.isDark !== system.matches) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, system.matches ? 'light' : 'dark');
    apply();
  };
  system.onchange = apply;
  apply();
}
