interface Details {
  code?: string;
  suggestion?: string | null;
  position?: { offset: number };
}

interface Failures {
  errors?: { message: string; extensions?: Details }[];
}

/** A failure that the page can put into words. */
export class Problem extends Error {
  readonly details: Details;

  constructor(message: string, details: Details = {}) {
    super(message);
    this.details = details;
  }
}

export function problemOf(error: unknown): Problem {
  if (error instanceof Problem) return error;
  return new Problem(error instanceof Error ? error.message : String(error));
}

export function unreachable(): Problem {
  return new Problem('The server cannot be reached.', { suggestion: 'Check that it is still running.' });
}

/** Reads a body in the shape of a GraphQL reply, and throws its first error. */
export function parseReply<Body>(text: string, status: number): Body {
  let body: Body & Failures;
  try {
    body = JSON.parse(text) as typeof body;
  } catch {
    throw new Problem(`The server answered ${status}: ${text.trim().slice(0, 120)}`);
  }
  const [error] = body.errors ?? [];
  if (error) throw new Problem(error.message, error.extensions);
  return body;
}
