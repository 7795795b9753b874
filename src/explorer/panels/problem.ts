import type { Problem } from '../remote/errors.ts';
import { el } from '../elements.ts';

export function problemView({ message, details }: Problem): HTMLElement {
  // The server's advice on tokens is for programs.
  const advice = details.code === 'UNAUTHENTICATED' ? 'Try again to enter it.' : details.suggestion;
  return el('p', { className: 'problem', role: 'alert' }, message, advice && el('span', {}, advice));
}
