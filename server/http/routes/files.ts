import type { PassThrough, Readable } from 'node:stream'
import { frameName } from '../../store/renders.ts'
import { digest } from '../../store/keys.ts'
import type { ByteRange, Storage } from '../../store/storage.ts'
import { HttpError, notFound } from '../errors.ts'
import { route, type Call } from '../route.ts'
import type { Grant } from '../signed-urls.ts'

/** The one range that a header asks for. Undefined means the whole, which any odd header may be answered with. */
export function rangeOf(header: string | undefined, size: number): ByteRange | 'beyond' | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header?.trim() ?? '') ?? []
  if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined
  const start = first ? Number(first) : Math.max(0, size - Number(last))
  return start >= size
    ? 'beyond'
    : { start, end: first && last ? Math.min(Number(last), size - 1) : size - 1 }
}

function attachment(name: string): string {
  const ascii = name.replace(/[^ -~]|["\\%]/g, '_')
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`
}

/** Made as it is sent, one image at a time, so a sequence is stored only once. */
async function zipOf({ key, sequence }: Required<Grant>, storage: Storage): Promise<Readable> {
  const zip = new (await import('yazl')).ZipFile()
  const output = zip.outputStream as PassThrough
  let current: Readable | undefined
  const fail = (error: Error): void => void output.destroy(error)
  zip.on('error', fail)
  output.on('close', () => current?.destroy())
  for (let index = 0; index < sequence.frames; index++) {
    const name = frameName(sequence, index)
    zip.addReadStreamLazy(name, { compress: false }, (give) => {
      storage.read(`${key}/${name}`).then((image) => {
        if (!image) fail(notFound('file', name))
        else if (output.destroyed) image.destroy()
        else give(null, (current = image.on('error', fail)))
      }, fail)
    })
  }
  zip.end()
  return output
}

async function sendKey(
  { request, reply, storage }: Call,
  key: string,
  mimeType: string,
  name: string,
): Promise<unknown> {
  const size = await storage.size(key)
  if (size === undefined) throw notFound('file', name)
  // A key's bytes never change.
  const etag = `"${digest(`${key} ${size}`)}"`
  const { headers } = request
  reply.headers({ etag, 'accept-ranges': 'bytes' })
  if (headers['if-none-match']?.includes(etag)) return reply.code(304).send()
  const range = (headers['if-range'] ?? etag) === etag ? rangeOf(headers.range, size) : undefined
  if (range === 'beyond') {
    reply.header('content-range', `bytes */${size}`)
    throw new HttpError(416, 'bad_range', `The range is beyond the file's ${size} bytes`)
  }
  const bytes = request.method === 'HEAD' ? undefined : await storage.read(key, range)
  if (!bytes && request.method !== 'HEAD') throw notFound('file', name)
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`)
  return reply
    .type(mimeType)
    .header('content-length', range ? range.end - range.start + 1 : size)
    .send(bytes)
}

export const fileRoute = route({
  method: 'GET',
  url: '/api/files/:grant/:name',
  name: 'file',
  summary: 'The bytes at a signed URL, whole or in a range',
  open: true,
  quiet: true,
  answers: { 200: '*/*', 206: '*/*' },
  async handle(call) {
    const { request, reply, storage, signer } = call
    const { grant = '', name = '' } = call.params
    const { key, mimeType, sequence, expires } = signer.verify(grant)
    reply.headers({
      // Neither touches an <img> or a <video>. Opened as a page, an SVG downloads, and could run nothing anyway.
      'content-disposition': attachment(name),
      'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
      'cross-origin-resource-policy': 'cross-origin',
      'cache-control': `private, max-age=${Math.floor((expires - Date.now()) / 1000)}`,
    })
    if (!sequence) return sendKey(call, key, mimeType, name)
    if (/^\d+\.(png|jpg)$/.test(name)) return sendKey(call, `${key}/${name}`, mimeType, name)
    if ((await storage.size(`${key}/${frameName(sequence, 0)}`)) === undefined) throw notFound('file', name)
    reply.type('application/zip')
    return reply.send(
      request.method === 'HEAD' ? undefined : await zipOf({ key, mimeType, sequence }, storage),
    )
  },
})
