import { GraspError, type ErrorCode } from '../errors.ts';

/** An error at a place in a query. The message names the place too, for those who see nothing else. */
export function queryError(
  code: ErrorCode,
  text: string,
  offset: number,
  problem: string,
  suggestion?: string,
): GraspError {
  const lines = text.slice(0, offset).split('\n');
  const position = { offset, line: lines.length, column: lines[lines.length - 1].length + 1 };
  const message = `${problem} (line ${position.line}, column ${position.column}).`;
  return new GraspError(code, message, { position, suggestion });
}
