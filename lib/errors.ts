/**
 * Something that the user gave is wrong. The message names the field or the file and is fit to show as it is.
 * The command line exits with 2 for it, and the HTTP API answers with a 4xx status and this `code`.
 */
export class InputError extends Error {
  override readonly name: string = 'InputError'
  readonly code: string

  constructor(message: string, code = 'invalid_input') {
    super(message)
    this.code = code
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
