import { copyFile, mkdtemp, rm, stat, symlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { checkLimit, defaultLimits } from '../../lib/mash/limits.ts'
import { notMedia } from './errors.ts'
import { fileError } from './fingerprint.ts'
import { notePath, readJsonNote, writeNote } from './notes.ts'
import { keepPacketIndex } from './packets.ts'
import { scanFile, type Scan } from './scan.ts'
import { sniffImage } from './sniff.ts'
import { describeScan } from './tracks.ts'
import type { GraphFile, MediaFile, ReadOptions } from './types.ts'

type Note = Omit<MediaFile, keyof GraphFile>

/** Without looking inside, FFmpeg takes a name such as `100%d.jpg` for a pattern. So it is given another. */
async function scanByContent(file: GraphFile, signal?: AbortSignal): Promise<Scan> {
  if (!/[%*?{]/.test(file.path)) return scanFile(file, signal)
  const folder = await mkdtemp(join(tmpdir(), 'media-masher-'))
  const path = join(folder, 'file')
  try {
    // Windows lets few users make symbolic links.
    await symlink(file.path, path).catch(() => copyFile(file.path, path))
    return await scanFile({ ...file, path }, signal)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

async function describe(file: GraphFile, options: ReadOptions): Promise<Note> {
  const [{ size: bytes }, image] = await Promise.all([stat(file.path), sniffImage(file.path)]).catch(
    (error: unknown) => {
      throw fileError(file.name, error)
    },
  )
  if (!bytes) throw notMedia(file, 'it is empty')
  // Loading sharp takes longer than a short render can spare.
  const still = image && (await (await import('./image.ts')).describeImage(file, image, bytes))
  if (still) return { ...still, bytes }
  const { packets, ...description } = describeScan(file, await scanByContent(file, options.signal))
  if (packets) await keepPacketIndex({ ...file, ...description, bytes }, packets, options)
  return { ...description, bytes }
}

/** Finds out what a file is by its content. One that is not media, or is past a limit, is an `InputError`. */
export async function probeFile(file: GraphFile, options: ReadOptions = {}): Promise<MediaFile> {
  const note = notePath(options.cacheDirectory, 'json', file.fingerprint)
  let description = await readJsonNote<Note>(note)
  if (!description) {
    description = await describe(file, options)
    await writeNote(note, JSON.stringify(description))
  }
  const { width, height } = description.facts
  // An SVG has no pixels until it is drawn, at the size that is needed.
  if (description.format !== 'svg')
    checkLimit(
      options.limits ?? defaultLimits,
      'imagePixels',
      width * height,
      `${file.name}: the number of pixels`,
    )
  return { ...description, path: file.path, name: file.name, fingerprint: file.fingerprint }
}
