import { InputError } from '../../../lib/errors.ts'
import type { SourceLocation } from '../../state/editor.ts'

const headBytes = 4096

async function request(
  name: string,
  { url, init }: Exclude<SourceLocation, Blob>,
  range?: string,
): Promise<Response> {
  const headers = new Headers(init?.headers)
  if (range) headers.set('range', range)
  const response = await fetch(url, { ...init, headers }).catch(() => {
    throw new InputError(`${name} could not be fetched`, 'missing_media')
  })
  if (response.status === 416) throw notMedia(name)
  if (!response.ok)
    throw new InputError(`${name} could not be fetched (HTTP ${response.status})`, 'missing_media')
  return response
}

export function notMedia(name: string): InputError {
  return new InputError(
    `${name} is not a picture, video or sound file that this browser can read`,
    'not_media',
  )
}

export async function wholeFile(location: SourceLocation, name: string): Promise<Blob> {
  return location instanceof Blob ? location : (await request(name, location)).blob()
}

/** A few bytes from a location that `readHead` gave. */
export async function readBytes(
  location: SourceLocation,
  name: string,
  from: number,
  length: number,
): Promise<Uint8Array> {
  const part =
    location instanceof Blob
      ? location.slice(from, from + length)
      : await request(name, location, `bytes=${from}-${from + length - 1}`)
  return new Uint8Array(await part.arrayBuffer())
}

/**
 * A file's first bytes, and where to read the rest. A server that ignores ranges sends it all, so that is kept as
 * a blob, which the browser moves to disk if it is large.
 */
export async function readHead(
  given: SourceLocation,
  name: string,
): Promise<{ head: string; location: SourceLocation }> {
  const response = given instanceof Blob ? undefined : await request(name, given, `bytes=0-${headBytes - 1}`)
  const blob = response ? await response.blob() : (given as Blob)
  const bytes = new Uint8Array(await blob.slice(0, headBytes).arrayBuffer())
  const partial = response?.status === 206 && blob.size >= headBytes
  return { head: String.fromCharCode(...bytes), location: partial ? given : blob }
}

// eslint-disable-next-line no-control-regex -- file signatures are bytes
const icon = /^\0\0\x01\0[^\0]\0/
const signatures: [type: string, RegExp][] = [
  ['image/gif', /^GIF8[79]a/],
  ['image/png', /^\x89PNG/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/avif', /^.{4}ftyp(.{4}){0,6}avi[fs]/s],
  ['image/heic', /^.{4}ftyp(hei[cxms]|m[is]f1)/s],
  ['image/bmp', /^BM.{4}\0{4}/s],
  ['image/tiff', /^(II\*\0|MM\0\*)/],
  ['image/x-icon', icon],
  ['image/svg+xml', /^(\xef\xbb\xbf)?\s*(<[?!].*)?<svg[\s>]/s],
]

/** The type of an image, by its content, since names lie. */
export function imageType(head: string): string | undefined {
  return signatures.find(([, signature]) => signature.test(head))?.[0]
}
