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

export async function requestBytes(url: string, init?: RequestSettings): Promise<ArrayBuffer> {
  let response: Response, bytes: ArrayBuffer
  try {
    response = await fetch(url, init)
    init?.onResponse?.(response)
    bytes = await response.arrayBuffer()
  } catch (error) {
    throw init?.signal?.aborted ? error : new RequestError(`${url} could not be reached: ${messageOf(error)}`)
  }
  if (!response.ok) throw refusal(url, response.status, new TextDecoder().decode(bytes))
  return bytes
}

/** Undefined for an empty answer. */
export async function requestJson(url: string, init?: RequestSettings): Promise<unknown> {
  const bytes = await requestBytes(url, init)
  if (!bytes.byteLength) return undefined
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes))
  } catch {
    // The reader that knows other encodings and can name a fault's line is seldom needed.
    const { parseJson } = await import('../../lib/text-file/json.ts')
    try {
      return parseJson(bytes, url)
    } catch (error) {
      throw new RequestError(messageOf(error), 200, 'invalid_json')
    }
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** A request's URL as the page wrote it. */
export function nameOf(request: string | EndpointRequest): string {
  return typeof request === 'string' ? request : (request.endpoint ?? '')
}
