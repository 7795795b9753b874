import { sum } from 'd3';
import { request } from '../remote/client.ts';
import { problemOf } from '../remote/errors.ts';
import { followJob } from '../remote/jobs.ts';
import { CANCEL_JOB } from '../remote/operations.ts';
import { startImport, type Upload } from '../remote/upload.ts';
import { byId, fill } from '../elements.ts';
import { graphView, refresh } from '../fetching.ts';
import type { Store } from '../store.ts';
import { freeGraphName } from '../text/names.ts';
import { bytes, counted } from '../text/numbers.ts';
import { acceptDrops } from './drop.ts';
import { mountPreview } from './import-preview.ts';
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
  const readOptions = (): URLSearchParams => {
    const given = [...new FormData(form)].map(([key, value]) => [key, String(value).trim()]);
    return new URLSearchParams(given.filter(([key, value]) => key !== 'name' && value !== ''));
  };
  const preview = mountPreview(byId('import-preview'), form, readOptions);
  let upload: Upload = { files: [], isFolder: false };
  let run: AbortController | null = null;

  function choose(chosen: Upload, firstName = ''): void {
    if (!dialog.open) dialog.showModal();
    if (run) return;
    const { files } = (upload = chosen);
    form.reset();
    name.value = firstName && freeGraphName(firstName, names());
    dialog.dataset.step = 'choosing';
    byId('import-chosen').textContent = describeFiles(files);
    byId('import-start', HTMLButtonElement).disabled = files.length === 0;
    byId('import-replaces').hidden = true;
    fill(result);
    preview(null);
    if (files.length > 0) preview(upload);
  }

  async function importFiles(signal: AbortSignal): Promise<void> {
    const options = readOptions();
    options.set('name', name.value.trim());
    showProgress('Uploading', 0);
    const id = await startImport(upload, options, (fraction) => showProgress('Uploading', fraction), signal);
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
  picker.onchange = () =>
    choose({ files: [...(picker.files ?? [])], isFolder: false }, picker.files?.[0]?.name);
  byId('import-options').onchange = () => upload.files.length > 0 && preview(upload);
  dialog.onclose = () => dialog.open || preview(null);
  byId('import').onclick = () => choose({ files: [], isFolder: false });
  byId('import-cancel').onclick = () => (run ? run.abort() : dialog.close());
  byId('import-done').onclick = () => dialog.close();
  acceptDrops((dropped, firstName) => store.attempt(async () => choose(await dropped, firstName)));
}
