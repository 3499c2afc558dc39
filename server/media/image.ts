// Everything that needs sharp. Load it with `import()`.
import { readFile } from 'node:fs/promises'
import sharp, { type Region, type Sharp, type SharpOptions } from 'sharp'
import { messageOf } from '../../lib/errors.ts'
import type { Rect, Size } from '../../lib/scene/types.ts'
import { planCut, sameSize } from './cut.ts'
import { notMedia } from './errors.ts'
import { imageTypes, type ImageFormat } from './sniff.ts'
import type { Description, GraphFile, MediaFile } from './types.ts'

// It would keep decoded images that are seldom asked for twice.
sharp.cache(false)

/** Probing has applied the limit on pixels, and a photo with a damaged end is shown as far as it goes. */
const lenient: SharpOptions = { limitInputPixels: false, failOn: 'none', autoOrient: true }
const mostBytes = 2 ** 31 - 1
/** librsvg draws no more than 32,767 pixels a side. */
const mostSvgSide = 16384

function unreadable(file: GraphFile, error: unknown): Error {
  const reason = messageOf(error)
    .split('\n')[0]!
    .replace(/^Input (buffer|file) /, 'it ')
    .replace(/:\s*$/, '')
  return notMedia(file, `the image cannot be read (${reason})`)
}

/** sharp is given bytes and never a path. So an SVG has no folder in which to find other files. */
async function readImage({ path, url, name }: GraphFile): Promise<Buffer> {
  if (!url) return readFile(path)
  const response = await fetch(url)
  if (!response.ok) throw new Error(`${name}: its storage answered ${response.status}`)
  return Buffer.from(await response.arrayBuffer())
}

/** Undefined for an animation that FFmpeg can read. */
export async function describeImage(
  file: GraphFile,
  format: ImageFormat,
  bytes: number,
): Promise<Description | undefined> {
  if (bytes > mostBytes) throw notMedia(file, 'an image may be no larger than 2 GB')
  const found = await sharp(await readImage(file), lenient)
    .metadata()
    .catch((error: unknown) => {
      throw unreadable(file, error)
    })
  if (format === 'gif' && (found.pages ?? 1) > 1) return undefined
  const { width, height } = found.autoOrient
  return {
    facts: { type: 'image', width, height, duration: 0, hasAudio: false, hasAlpha: found.hasAlpha },
    format,
    mimeType: imageTypes[format],
    origin: 0,
    space: found.space,
  }
}

async function openHeic(buffer: Buffer): Promise<Sharp> {
  const { default: decode } = await import('heic-decode')
  const { data, width, height } = await decode({ buffer })
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false })
}

/** An SVG is drawn at least as finely as `crop` needs to fill `size`. */
async function openImage(file: MediaFile, buffer: Buffer, crop: Rect, size: Size): Promise<[Sharp, Size]> {
  if (file.format === 'heic') return [await openHeic(buffer), file.facts]
  if (file.format !== 'svg') return [sharp(buffer, lenient), file.facts]
  const { width, height } = file.facts
  const wanted = Math.max(size.width / crop.width / width, size.height / crop.height / height)
  const density = Math.min(100_000, Math.max(1, 72 * Math.min(wanted, mostSvgSide / Math.max(width, height))))
  const image = sharp(buffer, { ...lenient, density })
  return [image, await image.metadata()]
}

export async function decodeImage(file: MediaFile, crop: Rect, size: Size): Promise<Buffer> {
  const region = ({ x, y, width, height }: Rect): Region => ({ left: x, top: y, width, height })
  const buffer = await readImage(file)
  try {
    const [image, whole] = await openImage(file, buffer, crop, size)
    const { outer, scaled, inner } = planCut(whole, crop, size)
    if (!sameSize(outer, whole)) image.extract(region(outer))
    image.resize({ ...scaled, fit: 'fill', kernel: 'cubic', fastShrinkOnLoad: false })
    if (!sameSize(inner, scaled)) image.extract(region(inner))
    return await image.toColourspace('srgb').ensureAlpha().raw({ depth: 'uchar' }).toBuffer()
  } catch (error) {
    throw unreadable(file, error)
  }
}

/** Writes straight RGBA as a WebP. */
export async function writeWebp(pixels: Buffer, size: Size, path: string, quality: number): Promise<void> {
  await sharp(pixels, { raw: { ...size, channels: 4 }, limitInputPixels: false })
    .webp({ quality, effort: 2, smartSubsample: true })
    .toFile(path)
}
