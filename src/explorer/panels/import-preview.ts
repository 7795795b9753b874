// How the chosen files will be read, with the means to correct it. A correction is written into the import's options.
import { el, fill, type Child } from '../elements.ts';
import { firstRowOf, startsOf } from '../file-starts.ts';
import { Problem, problemOf } from '../remote/errors.ts';
import { inspect, type Inspection, type Upload } from '../remote/upload.ts';
import { shortName } from '../text/names.ts';
import { counted, vertices } from '../text/numbers.ts';
import { columnsGiven, isInOrder, roleGiven, ROLES, withRole, type Column } from '../text/roles.ts';
import { disclosure } from './parts.ts';
import { problemView } from './problem.ts';

const HAS_ROLES = /csv|json|parquet|xlsx/i;

export function mountPreview(
  panel: HTMLElement,
  form: HTMLFormElement,
  optionsOf: () => URLSearchParams,
): (upload: Upload | null) => void {
  const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;
  const correct = (name: string, value: string): void => {
    field(name).value = value;
    field(name).dispatchEvent(new Event('change', { bubbles: true }));
  };
  const excluded = (): string[] =>
    field('exclude')
      .value.split(',')
      .flatMap((one) => one.trim() || []);
  const patternOf = (name: string): string => name.replace(/[,*]/g, '?');

  function title(name: string, isRead: boolean, note: string): Child {
    const others = excluded().filter((one) => one !== patternOf(name));
    const onchange = (event: Event): void => {
      event.stopPropagation();
      correct('exclude', [...others, ...(isRead ? [patternOf(name)] : [])].join(','));
    };
    return el(
      'label',
      {},
      el('input', { type: 'checkbox', checked: isRead, onchange }),
      ' ',
      el('b', {}, name),
      el('small', {}, ` ${note}`),
    );
  }

  function roleChoices(file: string, all: Column[], hasHeader: boolean): Child {
    // A key that is kept as a property too is listed twice.
    const columns = all
      .filter(({ name }, at) => name === '-' || all.findIndex((one) => one.name === name) === at)
      .map((one) => (one.role.endsWith('property') ? { ...one, role: 'property' } : one));
    const choices = columns.map(({ name, role, kind }, index) => {
      // By name, the option can give a role, but not take away one that was guessed.
      const others = hasHeader
        ? roleGiven(field('columns').value, name)
          ? ['property']
          : []
        : ['property', 'ignored'];
      const options = [...new Set([...ROLES, ...others, role])].map(
        (one) => new Option(one === 'property' ? (kind ?? one) : one, one, false, one === role),
      );
      const select = el(
        'select',
        { ariaLabel: `Role of ${name} in ${file}`, disabled: name.includes(',') },
        options,
      );
      select.onchange = (event) => {
        event.stopPropagation();
        correct('columns', withRole(field('columns').value, columns, index, select.value, hasHeader));
      };
      return el(
        'label',
        { className: ROLES.includes(role) ? 'role given' : 'role' },
        el('span', { title: name }, hasHeader ? name : `column ${index + 1}`),
        select,
      );
    });
    return el('div', { className: 'roles' }, choices);
  }

  async function viewOf(upload: Upload, signal: AbortSignal): Promise<Child> {
    const { files, isCut, unsent } = await startsOf(upload);
    const tooLarge =
      unsent.length > 0 && el('p', { className: 'hint' }, `Too large to preview: ${unsent.join(', ')}.`);
    if (files.length === 0) return tooLarge;
    const found = await inspect({ ...upload, files }, optionsOf(), signal).catch(
      (error: unknown): Inspection => {
        // Roles that are half given are refused, and the user must be able to give the rest.
        const { message, details } = problemOf(error);
        if (details.code !== 'BAD_ARGUMENT') throw error;
        return {
          files: [],
          leftOut: [],
          vertexCount: 0,
          edgeCount: 0,
          warnings: [],
          errors: [{ file: files[0].name, message }],
        };
      },
    );
    const option = field('columns').value;
    const firstRow = (name: string | null): Promise<string[]> =>
      firstRowOf(files.find((file) => file.name === name));
    const failed = await Promise.all(
      found.errors.map(async ({ file, message, suggestion }) => {
        const names = await firstRow(file);
        const isOfRoles = names.length > 0 && /cannot tell what the columns/.test(message);
        return el(
          'li',
          {},
          file !== null && title(file, true, 'cannot be read yet'),
          isOfRoles
            ? el(
                'p',
                { className: 'warning' },
                'Choose a source and a target for edges, or a key for vertices.',
              )
            : problemView(new Problem(message, { suggestion })),
          file !== null &&
            names.length > 0 &&
            roleChoices(file, columnsGiven(option, names), !isInOrder(option)),
          isOfRoles && disclosure('Why it was not guessed', el('pre', {}, message)),
        );
      }),
    );
    const read = await Promise.all(
      found.files.map(async ({ name, format, convention, columns, sample, partial, ...counts }) => {
        const amounts = [
          counts.vertices > 0 && vertices(counts.vertices),
          counts.edges > 0 && counted(counts.edges, 'edge'),
        ].filter(Boolean);
        const note = `${[format, convention].filter(Boolean).join(', ')}; ${isCut || partial ? 'at least ' : ''}${amounts.join(' and ') || 'no vertices or edges'}`;
        const hasHeader = isInOrder(option)
          ? String(await firstRow(name)).startsWith(columns[0]?.name)
          : !found.warnings.some((text) => text.startsWith(name) && text.includes('there is no header'));
        const edges = sample
          .slice(0, 2)
          .map(({ source, label, target }) =>
            el('code', {}, `${shortName(source)} —${shortName(label)}→ ${shortName(target)}`),
          );
        return el(
          'li',
          {},
          title(name, true, note),
          HAS_ROLES.test(format) && roleChoices(name, columns, hasHeader),
          el('div', { className: 'sample' }, edges),
        );
      }),
    );
    const left = found.leftOut.map(({ name, reason }) =>
      el(
        'li',
        {},
        excluded().includes(patternOf(name))
          ? title(name, false, 'left out')
          : el('small', {}, `${name} is left out, since ${reason}.`),
      ),
    );
    const size = `${vertices(found.vertexCount)} and ${counted(found.edgeCount, 'edge')}`;
    return [
      el('h3', {}, 'How it will be read'),
      read.length > 0 &&
        el(
          'p',
          {},
          isCut
            ? `The starts of the files hold ${size}. The whole files may read otherwise.`
            : `${failed.length > 0 ? 'So far' : 'In all'}, ${size}.`,
        ),
      tooLarge,
      el('ul', { className: 'files' }, failed, read, left),
      !isCut && found.warnings.map((text) => el('p', { className: 'warning' }, text)),
    ];
  }

  let run = new AbortController();
  return (upload) => {
    run.abort();
    const { signal } = (run = new AbortController());
    panel.ariaBusy = String(upload !== null);
    if (!upload) return fill(panel);
    if (!panel.firstChild)
      fill(panel, el('p', { className: 'hint' }, el('span', { className: 'spinner' }), 'Reading the files…'));
    void viewOf(upload, signal)
      .catch((error: unknown) => problemView(problemOf(error)))
      .then((view) => {
        if (signal.aborted) return;
        const focused = panel.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
        fill(panel, view);
        panel.ariaBusy = 'false';
        [...panel.querySelectorAll('select')].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
      });
  };
}
