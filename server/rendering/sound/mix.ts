import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import type { SourceKey } from '../../../lib/mash/types.ts'
import type { SoundClip } from '../../../lib/scene/sound.ts'
import { sampleRate } from '../../media/sound.ts'
import type { MediaFile } from '../../media/types.ts'
import { LongTape } from './long-tape.ts'
import { normalise } from './loudness.ts'
import { planReels, recordReels, type Reel } from './reels.ts'
import { bytesOf, type Span } from './tape.ts'
import { toSamples, Voice } from './voice.ts'

export interface MixOptions {
  /** Seconds of the mash. */
  from: number
  to: number
  /** The integrated loudness to reach, in LUFS. */
  loudness?: number
  /** Where decoded sound waits to be mixed. The default is the system's folder for that. */
  workDirectory?: string
  signal?: AbortSignal
}

const blockFrames = sampleRate / 2
/** A longer span is streamed. */
const longestRecorded = 300 * sampleRate
/** How much is decoded ahead: about 350 MB of disk at most. */
const mostRecorded = 900 * sampleRate
const mostVoicesAhead = 4096

const isLong = ({ from, to }: Span): boolean => to - from > longestRecorded

/** As many of the coming voices as may be decoded at once, and the reels that they need. */
function nextBatch(coming: Voice[]): { voices: Voice[]; reels: Reel[] } {
  const reels = planReels(coming.flatMap(({ spans }) => spans.filter((span) => !isLong(span))))
  const fits = reels.reduce((sum, { from, to }) => sum + to - from, 0) <= mostRecorded
  return fits || coming.length === 1
    ? { voices: coming, reels }
    : nextBatch(coming.slice(0, coming.length >> 1))
}

async function close(voice: Voice): Promise<void> {
  for (const tape of voice.tapes.splice(0)) await tape.close()
}

async function* mixBlocks(
  plan: readonly SoundClip[],
  files: ReadonlyMap<SourceKey, MediaFile>,
  { from, to, workDirectory = tmpdir(), signal }: MixOptions,
): AsyncGenerator<Buffer> {
  const range = { from: toSamples(from), to: toSamples(from) + toSamples(to - from) }
  const voices = plan
    .map((clip) => {
      const file = files.get(clip.source)
      if (!file) throw new Error(`The sound of ${clip.source} was not loaded`)
      return new Voice(clip, file, range)
    })
    .filter(({ spans }) => spans[0]?.file.audio)
    .sort((a, b) => a.from - b.from)
  const sounding = new Set<Voice>()
  let folder: string | undefined
  let next = 0
  const prepare = async (): Promise<void> => {
    const batch = nextBatch(voices.slice(next, next + mostVoicesAhead))
    folder ??= await mkdtemp(join(workDirectory, 'media-masher-sound-'))
    const tapes = await recordReels(batch.reels, folder, signal)
    for (const voice of batch.voices)
      voice.tapes = voice.spans.map((span) => tapes.get(span) ?? new LongTape(span, signal))
  }
  try {
    for (let at = range.from; at < range.to; at += blockFrames) {
      signal?.throwIfAborted()
      const end = Math.min(at + blockFrames, range.to)
      const mix = new Float32Array((end - at) * 2)
      for (let voice; (voice = voices[next]) && voice.from < end; next++) {
        if (!voice.tapes.length) await prepare()
        sounding.add(voice)
      }
      for (const voice of sounding) {
        await voice.addTo(mix, at)
        if (voice.to > end) continue
        await close(voice)
        sounding.delete(voice)
      }
      yield bytesOf(mix)
      // A reader that keeps up would otherwise never let timers, signals or other requests run.
      await setImmediate()
    }
  } finally {
    for (const voice of sounding) await close(voice)
    if (folder) await rm(folder, { recursive: true, force: true })
  }
}

/**
 * The plain sum of a plan's clips: exactly `round((to - from) × 48000)` frames of interleaved stereo, as 32-bit
 * little-endian floats. Nothing starts until it is read. Destroy it to give up early.
 */
export function mixSound(
  plan: readonly SoundClip[],
  files: ReadonlyMap<SourceKey, MediaFile>,
  options: MixOptions,
): Readable {
  const { loudness, signal } = options
  const mix = (): AsyncGenerator<Buffer> => mixBlocks(plan, files, options)
  return Readable.from(loudness === undefined ? mix() : normalise(mix, loudness, signal), {
    objectMode: false,
  })
}
