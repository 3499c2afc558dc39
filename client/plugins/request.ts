import type { EndpointRequest } from '../../lib/api/options.ts'
import { messageOf } from '../../lib/errors.ts'

/** A request failed. `status` is 0 when no answer came, and `code` and `body` are the server's own. */
export class RequestError extends Error {
  override readonly name = 'RequestError'

  constructor(
    message: string,
    readonly status = 0,
    readonly code?: string,
    readonly body?: unknown,
  ) {
    super(message)
  }
}

export interface RequestSettings extends RequestInit {
  /** Sees the response before its body is read. */
  onResponse?: (response: Response) => void
}

/** Reads UTF-8 and UTF-16, with or without a byte order mark. Markup and JSON start with an ASCII character. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes
  const encoding =
    first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8'
  return new TextDecoder(encoding).decode(bytes)
}

function refusal(url: string, status: number, text: string): RequestError {
  let body: Failure | null = null
  try {
    body = JSON.parse(text) as Failure | null
  } catch {
    // Not every server explains itself in JSON.
  }
  const { code, message = `${url} answered with status ${status}` } = body?.error ?? {}
  return new RequestError(message, status, code, body)
}

interface Failure {
  error?: { code?: string; message?: string }
}

export async function requestText(url: string, init?: RequestSettings): Promise<string> {
  let response: Response, text: string
  try {
    response = await fetch(url, init)
    init?.onResponse?.(response)
    text = decode(new Uint8Array(await response.arrayBuffer()))
  } catch (error) {
    throw init?.signal?.aborted ? error : new RequestError(`${url} could not be reached: ${messageOf(error)}`)
  }
  if (!response.ok) throw refusal(url, response.status, text)
  return text
}

/** Undefined for an empty answer. */
export async function requestJson(url: string, init?: RequestSettings): Promise<unknown> {
  const text = await requestText(url, init)
  try {
    return text ? JSON.parse(text) : undefined
  } catch (error) {
    throw new RequestError(`${url} is not JSON: ${messageOf(error)}`, 200, 'invalid_json')
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** A request's URL as the page wrote it. */
export function nameOf(request: string | EndpointRequest): string {
  return typeof request === 'string' ? request : (request.endpoint ?? '')
}
