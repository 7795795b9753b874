import { isAscii, isUtf8 } from 'node:buffer';
import { GraspError } from '../../errors.ts';
import { findNotWestern } from './encoding.ts';

interface CodePage {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** `fault` is where in `text` the bytes stopped making sense, or -1. */
interface Decoded {
  text: string;
  fault: number;
}

async function openCodePage(name: string): Promise<CodePage> {
  const { default: iconv } = await import('iconv-lite');
  if (/^(base64|hex)$/.test(name) || !iconv.encodingExists(name)) {
    throw new GraspError(
      'BAD_ARGUMENT',
      `The encoding "${name}" is unknown. Some known ones: utf-8, utf-16le, windows-1250, windows-1251, windows-1252, gbk, shift_jis, euc-kr.`,
    );
  }
  return iconv.getDecoder(name);
}

/** How many bytes at the end begin a UTF-8 character that they do not finish. */
function unfinishedBytes(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return Math.clz32(~byte << 24) > back ? back : 0;
  }
  return 0;
}

/**
 * Turns chunks of bytes into text. Given no encoding, it lets the first bytes past ASCII decide: UTF-8 if
 * they are valid, else Windows-1252 for as long as the result looks like a Western language.
 */
export class Decoder {
  encoding: string;
  guessed = false;
  #decided: boolean;
  #codePage: CodePage | undefined;
  #rest: Buffer = Buffer.alloc(0);

  constructor(encoding: string | undefined) {
    this.encoding = encoding?.toLowerCase().replace(/^utf8$/, 'utf-8') ?? 'utf-8';
    this.#decided = encoding != null;
  }

  /** Null marks the end. */
  async decode(chunk: Buffer | null): Promise<Decoded> {
    if (this.encoding !== 'utf-8') return this.#decodeCodePage(chunk);
    const all =
      chunk && this.#rest.length === 0 ? chunk : Buffer.concat(chunk ? [this.#rest, chunk] : [this.#rest]);
    const bytes = all.subarray(0, all.length - (chunk ? unfinishedBytes(all) : 0));
    this.#rest = all.subarray(bytes.length);
    if (isAscii(bytes)) return { text: bytes.toString('latin1'), fault: -1 };
    const text = bytes.toString();
    const valid = isUtf8(bytes);
    const decided = this.#decided;
    this.#decided = true;
    if (valid || decided) return { text, fault: valid ? -1 : text.indexOf('\ufffd') };
    this.encoding = 'windows-1252';
    this.guessed = true;
    return this.#decodeCodePage(all);
  }

  async #decodeCodePage(chunk: Buffer | null): Promise<Decoded> {
    this.#codePage ??= await openCodePage(this.encoding);
    const text = chunk ? this.#codePage.write(chunk) : (this.#codePage.end() ?? '');
    if (this.guessed) return { text, fault: findNotWestern(text) };
    return { text, fault: this.encoding.startsWith('utf') ? -1 : text.indexOf('\ufffd') };
  }
}
