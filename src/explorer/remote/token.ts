import { byId } from '../elements.ts';
import { problemOf } from './errors.ts';

const KEY = 'grasp-token';

let asking: Promise<boolean> | null = null;

/** Resolves to whether a token was given. Requests that are refused together share one dialog. */
function askForToken(reason: string): Promise<boolean> {
  return (asking ??= new Promise((resolve) => {
    const dialog = byId('token-dialog', HTMLDialogElement);
    const input = byId('token', HTMLInputElement);
    byId('token-reason').textContent = reason;
    byId('token-cancel').onclick = () => dialog.close();
    dialog.returnValue = input.value = '';
    dialog.onclose = () => {
      const isGiven = dialog.returnValue === 'given';
      if (isGiven) sessionStorage.setItem(KEY, input.value.trim());
      asking = null;
      resolve(isGiven);
    };
    dialog.showModal();
  }));
}

/** Sends with this tab's token, and asks for another for as long as the server refuses it. */
export async function withToken<T>(send: (headers: Record<string, string>) => Promise<T>): Promise<T> {
  for (;;) {
    const token = sessionStorage.getItem(KEY);
    try {
      return await send(token ? { authorization: `Bearer ${token}` } : {});
    } catch (error) {
      const { details, message } = problemOf(error);
      if (details.code !== 'UNAUTHENTICATED') throw error;
      if (sessionStorage.getItem(KEY) === token && !(await askForToken(message))) throw error;
    }
  }
}
