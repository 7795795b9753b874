/** The part of a structured logger that the service needs; pino fits. */
export interface Log {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** For the library and one-off commands: only what a person must hear of. */
export const QUIET_LOG: Log = {
  info: () => {},
  warn: (_, message) => console.error(message),
  error: (fields, message) => console.error(message, fields),
};
