// Everything that needs sharp. Load it with `import()`.
import { readFile } from 'node:fs/promises'
import sharp, { type Region, type Sharp, type SharpOptions } from 'sharp'
import { messageOf } from '../../lib/errors.ts'
import type { Rect, Size } from '../../lib/scene/types.ts'
import { decodeText, markedEncoding } from '../../lib/text-file/decode.ts'
import { describeAnimation } from './animation.ts'
import { planCut, sameSize } from './cut.ts'
import { notMedia } from './errors.ts'
import { heicToTiff } from './heic.ts'
import { stallTimeout } from './input.ts'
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
async function readImage(file: GraphFile, format: string): Promise<Buffer> {
  const bytes = await readBytes(file)
  if (format !== 'svg' || !markedEncoding(bytes)) return bytes
  return Buffer.from(decodeText(bytes, file.name).replace(/^<\?xml[^>]*>/, ''))
}

async function readBytes({ path, url, name }: GraphFile): Promise<Buffer> {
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
  const found = await sharp(await readImage(file, format), lenient)
    .metadata()
    .catch((error: unknown) => {
      throw unreadable(file, error)
    })
  if (format === 'gif' && (found.pages ?? 1) > 1) return undefined
  if (format === 'webp' && found.delay && found.delay.length > 1)
    return describeAnimation({ width: found.width, height: found.height }, found.delay, found.hasAlpha)
  const { width, height } = found.autoOrient
  return {
    facts: { type: 'image', width, height, duration: 0, hasAudio: false, hasAlpha: found.hasAlpha },
    format,
    mimeType: imageTypes[format],
    origin: 0,
    space: found.space,
  }
}

/** A photo is often wanted at several sizes in a row, and decoding it takes seconds. */
let lastHeic: { fingerprint: string; tiff: Promise<Buffer> } | undefined
const heicKeptMilliseconds = 20_000

async function openHeic({ fingerprint }: GraphFile, buffer: Buffer): Promise<Sharp> {
  const { icc } = await sharp(buffer, lenient).metadata()
  if (lastHeic?.fingerprint !== fingerprint) {
    lastHeic = { fingerprint, tiff: heicToTiff(buffer, icc) }
    setTimeout(
      () => lastHeic?.fingerprint === fingerprint && (lastHeic = undefined),
      heicKeptMilliseconds,
    ).unref()
  }
  return sharp(await lastHeic.tiff, { ...lenient, unlimited: true })
}

/** An SVG is drawn at least as finely as `crop` needs to fill `size`. */
async function openImage(file: MediaFile, buffer: Buffer, crop: Rect, size: Size): Promise<Sharp> {
  if (file.format === 'heic') return openHeic(file, buffer)
  if (file.format !== 'svg') return sharp(buffer, lenient)
  const { width, height } = file.facts
  const wanted = Math.max(size.width / crop.width / width, size.height / crop.height / height)
  const density = Math.min(100_000, Math.max(1, 72 * Math.min(wanted, mostSvgSide / Math.max(width, height))))
  return sharp(buffer, { ...lenient, density })
}

export async function decodeImage(file: MediaFile, crop: Rect, size: Size): Promise<Buffer> {
  const region = ({ x, y, width, height }: Rect): Region => ({ left: x, top: y, width, height })
  const buffer = await readImage(file, file.format)
  try {
    const image = (await openImage(file, buffer, crop, size)).timeout({ seconds: stallTimeout / 1000 })
    const whole = (await image.metadata()).autoOrient
    const { outer, scaled, inner } = planCut(whole, crop, size)
    if (!sameSize(outer, whole)) image.extract(region(outer))
    image.resize({ ...scaled, fit: 'fill', kernel: 'cubic', fastShrinkOnLoad: false })
    if (!sameSize(inner, scaled)) image.extract(region(inner))
    return await image.toColourspace('srgb').ensureAlpha().raw({ depth: 'uchar' }).toBuffer()
  } catch (error) {
    throw unreadable(file, error)
  }
}

/** Frames of an animation, one after another, as straight RGBA. */
export async function decodeFrames(file: MediaFile, page: number, pages: number): Promise<Buffer> {
  const frames = sharp(await readBytes(file), { ...lenient, autoOrient: false, page, pages })
  return frames
    .ensureAlpha()
    .raw()
    .toBuffer()
    .catch((error: unknown) => {
      throw unreadable(file, error)
    })
}

/** Writes straight RGBA as a WebP. */
export async function writeWebp(pixels: Buffer, size: Size, path: string, quality: number): Promise<void> {
  await sharp(pixels, { raw: { ...size, channels: 4 }, limitInputPixels: false })
    .webp({ quality, effort: 2, smartSubsample: true })
    .toFile(path)
}
