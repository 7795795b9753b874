import { sum } from 'd3';
import { request } from '../remote/client.ts';
import { problemOf } from '../remote/errors.ts';
import { followJob } from '../remote/jobs.ts';
import { CANCEL_JOB } from '../remote/operations.ts';
import { upload } from '../remote/upload.ts';
import { byId, fill } from '../elements.ts';
import { graphView, refresh } from '../fetching.ts';
import type { Store } from '../store.ts';
import { freeGraphName } from '../text/names.ts';
import { bytes, counted } from '../text/numbers.ts';
import { acceptDrops } from './drop.ts';
import { reportView } from './import-report.ts';
import { problemView } from './problem.ts';

const MOST_NAMED = 5;

function describeFiles(files: File[]): string {
  if (files.length === 0) return 'Drop files or a folder here, or choose files';
  const names =
    files.length > MOST_NAMED ? counted(files.length, 'file') : files.map(({ name }) => name).join(', ');
  return `${names} (${bytes(sum(files, ({ size }) => size))})`;
}

function showProgress(stage: string, fraction: number): void {
  byId('import-stage').textContent = stage;
  byId('import-progress', HTMLProgressElement).value = fraction;
}

export function mountImport(store: Store): void {
  const dialog = byId('import-dialog', HTMLDialogElement);
  const form = byId('import-form', HTMLFormElement);
  const [picker, name] = ['import-files', 'import-name'].map((id) => byId(id, HTMLInputElement));
  const result = byId('import-result');
  const names = (): string[] => store.state.graphs?.map(({ id }) => id) ?? [];
  let files: File[] = [];
  let run: AbortController | null = null;

  function choose(chosen: File[], firstName = ''): void {
    if (!dialog.open) dialog.showModal();
    if (run) return;
    files = chosen;
    form.reset();
    name.value = firstName && freeGraphName(firstName, names());
    dialog.dataset.step = 'choosing';
    byId('import-chosen').textContent = describeFiles(files);
    byId('import-start', HTMLButtonElement).disabled = files.length === 0;
    byId('import-replaces').hidden = true;
    fill(result);
  }

  async function importFiles(signal: AbortSignal): Promise<void> {
    const given = [...new FormData(form)].map(([key, value]) => [key, String(value).trim()]);
    const options = new URLSearchParams(given.filter(([, value]) => value !== ''));
    showProgress('Uploading', 0);
    const id = await upload(files, options, (fraction) => showProgress('Uploading', fraction), signal);
    signal.addEventListener('abort', () =>
      store.attempt(async () => void (await request(CANCEL_JOB, { id }))),
    );
    const { graphId, report } = await followJob(id, ({ stage, progress }) => showProgress(stage, progress));
    await refresh(store, graphView(graphId));
    fill(result, report && reportView(report));
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    fill(result);
    dialog.dataset.step = 'running';
    try {
      await importFiles((run = new AbortController()).signal);
      dialog.dataset.step = 'done';
      byId('import-done').focus();
    } catch (error) {
      dialog.dataset.step = 'choosing';
      fill(result, problemView(problemOf(error)));
    }
    run = null;
    if (!dialog.open) dialog.showModal();
  };
  name.oninput = () => (byId('import-replaces').hidden = !names().includes(name.value.trim()));
  picker.onchange = () => choose([...(picker.files ?? [])], picker.files?.[0]?.name);
  byId('import').onclick = () => choose([]);
  byId('import-cancel').onclick = () => (run ? run.abort() : dialog.close());
  byId('import-done').onclick = () => dialog.close();
  acceptDrops((dropped, firstName) => store.attempt(async () => choose(await dropped, firstName)));
}
