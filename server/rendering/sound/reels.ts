// Starting FFmpeg costs as much as decoding minutes of sound. So the spans that many clips need are joined
// into a few reels, which are decoded together to files, and each clip reads its part from there.
import { randomUUID } from 'node:crypto'
import { closeSync, openSync, readSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { frameBytes, sampleRate } from '../../media/sound.ts'
import { decodeSpans } from './decode.ts'
import { bytesOf, type Span, type Tape } from './tape.ts'

/** Decoding through a gap this long costs about as much as opening the file again. */
const longestGap = 20 * sampleRate
const reelsInOneProcess = 32

export interface Reel extends Span {
  spans: Span[]
}

export function planReels(spans: readonly Span[]): Reel[] {
  const reels: Reel[] = []
  const latest = new Map<string, Reel>()
  for (const span of spans.toSorted((a, b) => a.from - b.from)) {
    const reel = latest.get(span.file.fingerprint)
    if (reel && span.from <= reel.to + longestGap) {
      reel.to = Math.max(reel.to, span.to)
      reel.spans.push(span)
    } else latest.set(span.file.fingerprint, reels[reels.push({ ...span, spans: [span] }) - 1]!)
  }
  return reels
}

/** Its file goes when each of its spans has closed it. */
function reelTape(reel: Reel, path: string): Tape {
  let users = reel.spans.length
  return {
    // The file has just been written, so this takes less time than handing it to another thread would.
    read(target, from) {
      const descriptor = openSync(path, 'r')
      try {
        readSync(descriptor, bytesOf(target), 0, target.byteLength, (from - reel.from) * frameBytes)
      } finally {
        closeSync(descriptor)
      }
    },
    async close() {
      if (!--users) await rm(path, { force: true })
    },
  }
}

/** Decodes the reels into `folder`, and gives the tape for each of their spans. */
export async function recordReels(
  reels: readonly Reel[],
  folder: string,
  signal?: AbortSignal,
): Promise<Map<Span, Tape>> {
  const files = reels.map((reel) => ({ ...reel, target: join(folder, `${randomUUID()}.f32`) }))
  for (let at = 0; at < files.length; at += reelsInOneProcess)
    await decodeSpans(files.slice(at, at + reelsInOneProcess), signal)
  return new Map(
    files.flatMap((reel) => {
      const tape = reelTape(reel, reel.target)
      return reel.spans.map((span) => [span, tape] as const)
    }),
  )
}
