import { open } from 'node:fs/promises'
import { plainLines, decodeAs, markedEncoding } from '../../lib/text-file/decode.ts'

/** The kinds of image that FFmpeg does not read, or reads less well than sharp does. */
export const imageTypes = {
  jpeg: 'image/jpeg',
  png: 'image/png',
  gif: 'image/gif',
  webp: 'image/webp',
  tiff: 'image/tiff',
  avif: 'image/avif',
  heic: 'image/heic',
  svg: 'image/svg+xml',
} as const

export type ImageFormat = keyof typeof imageTypes

const headBytes = 65536

function isAnimatedPng(head: Buffer): boolean {
  for (let at = 8; at + 12 <= head.length; at += 12 + head.readUInt32BE(at)) {
    const chunk = head.toString('latin1', at + 4, at + 8)
    if (chunk === 'acTL') return head.readUInt32BE(at + 8) > 1
    if (chunk === 'IDAT') break
  }
  return false
}

function heifFormat(head: Buffer): ImageFormat | undefined {
  const brands: string[] =
    head.toString('latin1', 8, Math.min(head.readUInt32BE(0), 256)).match(/.{4}/gs) ?? []
  if (brands.includes('avis')) return undefined
  if (brands.includes('avif')) return 'avif'
  return brands.some((brand) => /^(hei[cxms]|mif1)$/.test(brand)) ? 'heic' : undefined
}

function isSvg(head: Buffer): boolean {
  const text = plainLines(decodeAs(head, markedEncoding(head) ?? 'utf-8', false)).trimStart()
  // The first tag that is no declaration or comment is the root.
  return (
    text.startsWith('<') &&
    /^<(\w+:)?svg$/.test(/<[a-z_][\w:]*/i.exec(text.replace(/<!--.*?(-->|$)/gs, ''))?.[0] ?? '')
  )
}

/** What a file's first bytes say it is, if that is one of `imageTypes`. */
export async function sniffImage(path: string): Promise<ImageFormat | undefined> {
  const handle = await open(path)
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(headBytes)).finally(() => handle.close())
  const head = buffer.subarray(0, bytesRead)
  const start = head.toString('latin1', 0, 16)
  if (start.startsWith('\xff\xd8\xff')) return 'jpeg'
  if (start.startsWith('\x89PNG')) return isAnimatedPng(head) ? undefined : 'png'
  if (start.startsWith('GIF8')) return 'gif'
  if (/^RIFF.{4}WEBP/s.test(start)) return 'webp'
  if (/^(II[*+]\0|MM\0[*+])/.test(start)) return 'tiff'
  if (start.startsWith('ftyp', 4)) return heifFormat(head)
  return isSvg(head) ? 'svg' : undefined
}
