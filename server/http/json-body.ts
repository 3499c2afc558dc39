import type { IncomingMessage } from 'node:http'
import { checkLimit, type Limits } from '../../lib/mash/limits.ts'
import { decodeText } from '../../lib/text-file/decode.ts'
import { parseJson } from '../../lib/text-file/json.ts'
import { HttpError, withStatus } from './errors.ts'

/** Where a body holds a mash: it is one, or has one as its `mash`. Other bodies are small. */
export type MashPlace = 'body' | 'field'

const smallBodyBytes = 1_000_000
/** Room for the outputs beside a mash that is just at its limit. */
const wrapperBytes = 16_384

/** Leaving the loop early keeps the connection, so that the refusal can still be sent. */
export function chunksOf(request: IncomingMessage): AsyncIterable<Buffer> {
  return request.iterator({ destroyOnReturn: false })
}

function endOfString(text: string, start: number): number {
  let at = start + 1
  for (; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++
  return at
}

/**
 * Applies the limits on depth, tracks and clips to JSON that is not parsed yet. Twenty megabytes of `[` or `{},`
 * would take seconds and hundreds of megabytes to parse.
 */
export function checkOutline(text: string, place: MashPlace | undefined, limits: Limits): void {
  const top = place === 'field' ? 1 : 0
  // For each open bracket, the last string before it, which in an object is its name.
  const names: string[] = []
  const counts = { tracks: 0, clips: 0 }
  let string = { start: 0, end: 0 }
  for (let at = 0; at < text.length; at++) {
    const char = text[at]
    if (char === '"') string = { start: at + 1, end: (at = endOfString(text, at)) }
    else if (char === '}' || char === ']') names.pop()
    else if (char === '{' || char === '[') {
      const depth = names.length - top
      if (place && char === '{' && names[top + 1] === 'tracks' && (!top || names[1] === 'mash')) {
        if (depth === 2) counts.tracks++
        else if (depth === 4 && names[top + 3] === 'clips') counts.clips++
      }
      checkLimit(limits, 'mashDepth', depth + 1, "The mash's depth")
      names.push(depth <= 3 ? text.slice(string.start, string.end) : '')
    }
  }
  checkLimit(limits, 'tracks', counts.tracks, 'The number of tracks so far')
  checkLimit(limits, 'clips', counts.clips, 'The number of clips so far')
}

/** Most bodies that are past a limit show it early, and the rest of them need never be held. */
function checkStart(bytes: Buffer, place: MashPlace | undefined, limits: Limits): void {
  // In UTF-8, though not in UTF-16, brackets and quotes are single bytes that nothing else uses.
  if (!bytes.includes(0)) checkOutline(bytes.toString('latin1'), place, limits)
}

/** Reads JSON of any content type. An empty body is an empty object. */
export async function readJson(
  request: IncomingMessage,
  place: MashPlace | undefined,
  limits: Limits,
): Promise<unknown> {
  const checkSize = (bytes: number): void => {
    if (!place && bytes > smallBodyBytes)
      throw new HttpError(413, 'limit_exceeded', `This route takes a body of at most ${smallBodyBytes} bytes`)
    if (place && bytes > limits.mashBytes + (place === 'field' ? wrapperBytes : 0))
      withStatus(413, () => checkLimit(limits, 'mashBytes', bytes, "The mash's size in bytes"))
  }
  checkSize(Number(request.headers['content-length'] ?? 0))
  const chunks: Buffer[] = []
  let bytes = 0
  for await (const chunk of chunksOf(request)) {
    checkSize((bytes += chunk.length))
    chunks.push(chunk)
    if (bytes > smallBodyBytes && bytes - chunk.length <= smallBodyBytes)
      checkStart(Buffer.concat(chunks), place, limits)
  }
  // To save nothing as a new mash would hide the sender's mistake.
  if (!bytes && place !== 'body') return {}
  const text = decodeText(Buffer.concat(chunks), 'The body')
  checkOutline(text, place, limits)
  return parseJson(text, 'The body')
}
