import { byId } from '../elements.ts';
import type { TypedDocumentString } from '../generated/graphql.ts';
import { requestText } from '../text/request-text.ts';

export function showRequest<Data, Variables extends Record<string, unknown>>(
  operation: TypedDocumentString<Data, Variables>,
  variables: NoInfer<Variables>,
): void {
  const [box, copy] = [byId('request-text', HTMLTextAreaElement), byId('request-copy')];
  box.value = requestText(String(operation), variables);
  copy.textContent = 'Copy';
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(box.value);
      copy.textContent = 'Copied';
    } catch {
      // A page served over plain HTTP has no clipboard.
      box.focus();
      box.select();
      copy.textContent = 'Press Ctrl+C';
    }
  };
  byId('request-dialog', HTMLDialogElement).showModal();
  box.scrollTop = 0;
}
