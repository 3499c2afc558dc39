import { join } from 'node:path'
import { Command, output } from '../../ffmpeg/index.ts'
import type { Rect, Size } from '../../lib/scene/types.ts'
import { wholePicture } from './cut.ts'
import type { Derived } from './derived.ts'
import { notMedia } from './errors.ts'
import { stallTimeout } from './input.ts'
import { writeWhole } from './write-whole.ts'
import { openVideo, showPicture } from './picture.ts'
import type { MediaFile } from './types.ts'

export interface StillOptions {
  /** The part to show, in fractions of the upright picture. */
  crop?: Rect
  size: Size
  /** Which frame of a video to show. The default is its first. */
  time?: number
  signal?: AbortSignal
}

/** An image, or one frame of a video, upright and filling `size`: sRGB, four bytes a pixel, with straight alpha. */
export async function readStill(
  file: MediaFile,
  { crop = wholePicture, size, time = 0, signal }: StillOptions,
): Promise<Buffer> {
  signal?.throwIfAborted()
  if (file.facts.type === 'audio') throw notMedia(file, 'it has no picture')
  if (!file.video) return (await import('./image.ts')).decodeImage(file, crop, size)
  // All the frames up to that time fall at 0, where each replaces the one before.
  const frame = openVideo(file, { from: time, to: time })
    .filter('settb', 'AVTB')
    .filter('setpts', `gt(T,${time + 0.001})*N/TB`)
    .filter('tpad', { stop: 1, stop_mode: 'clone' })
    .filter('fps', { fps: 1, round: 'up', eof_action: 'pass' })
  const picture = showPicture(frame, file, { crop, size, format: 'gbrap' }).filter('format', 'rgba')
  const target = output(picture, { url: 'pipe:1' }, { f: 'rawvideo', 'frames:v': 1 })
  const { stdout } = await new Command(target).run({ signal, stallTimeout })
  if (stdout.length !== size.width * size.height * 4) throw notMedia(file, 'its picture cannot be decoded')
  return stdout
}

/** Saves RGBA into `folder` as the resource of that type. */
export async function saveWebp(
  type: Derived['type'],
  pixels: Buffer,
  size: Size,
  folder: string,
  decoded: Derived['decoded'],
): Promise<Derived> {
  const { writeWebp } = await import('./image.ts')
  const path = join(folder, `${type}.webp`)
  await writeWhole(path, (draft) => writeWebp(pixels, size, draft, type === 'proxy' ? 95 : 80))
  return { type, source: 'webp', path, mimeType: 'image/webp', decoded }
}
