import type { OpenFile, SoundChunk } from '../files/types.ts'
import { resampled } from './resample.ts'
import { sampleRate, type Sound } from './sound.ts'

/** Seconds of sound that are kept behind the last read, and decoded before the first. */
const keptBehind = 0.1
/** Timestamps that stray by fewer seconds than this are rounding, not a gap or an overlap. */
const jitter = 0.015

const half = Math.SQRT1_2
/** How much of each channel goes to the left and to the right, by their number. Low-frequency effects are left out. */
// prettier-ignore
const downMixes: Record<number, [left: number[], right: number[]]> = {
  1: [[1], [1]],
  3: [[1, 0, half], [0, 1, half]],
  4: [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5]],
  5: [[1, 0, half, half, 0], [0, 1, half, 0, half]],
  6: [[1, 0, half, 0, half, 0], [0, 1, half, 0, 0, half]],
  7: [[1, 0, half, 0, 0.5, half], [0, 1, half, 0, 0.5, 0, half]],
  8: [[1, 0, half, 0, half, 0, half, 0], [0, 1, half, 0, 0, half, 0, half]],
}

function toStereo(channels: readonly Float32Array[]): Float32Array {
  const samples = new Float32Array((channels[0]?.length ?? 0) * 2)
  const sides = downMixes[channels.length] ?? [[1], [0, 1]]
  sides.forEach((shares, side) =>
    shares.forEach((share, index) => {
      const channel = channels[index]!
      if (share) for (let at = 0; at < channel.length; at++) samples[at * 2 + side]! += channel[at]! * share
    }),
  )
  return samples
}

/** Lays chunks out by their timestamps, at their own rate. */
function placed(first: SoundChunk, rest: AsyncIterator<SoundChunk>): Sound {
  const { rate } = first
  let pieces: { start: number; samples: Float32Array }[] = []
  let end = -Infinity
  const add = ({ time, channels }: SoundChunk): void => {
    const stamped = Math.round(time * rate)
    const start = Math.abs(stamped - end) < jitter * rate ? end : stamped
    pieces.push({ start, samples: toStereo(channels) })
    end = start + (channels[0]?.length ?? 0)
  }
  add(first)
  return {
    async read(from, to) {
      while (end < to) {
        const next = await rest.next()
        if (next.done) end = Infinity
        else add(next.value)
      }
      pieces = pieces.filter(({ start, samples }) => start + samples.length / 2 > from - keptBehind * rate)
      const window = new Float32Array((to - from) * 2)
      for (const { start, samples } of pieces) {
        const [low, high] = [Math.max(from, start), Math.min(to, start + samples.length / 2)]
        if (low < high) window.set(samples.subarray((low - start) * 2, (high - start) * 2), (low - from) * 2)
      }
      return window
    },
    close() {},
  }
}

/** A file's sound at 48 kHz, with frame 0 at its start. Decoding begins where it is first read. */
export function fileSound({ sound }: OpenFile): Sound {
  let chunks: AsyncIterator<SoundChunk> | undefined
  let decoded: Sound | undefined
  let closed = false
  return {
    async read(from, to) {
      if (!chunks && sound && !closed) {
        chunks = sound(from / sampleRate - keptBehind)[Symbol.asyncIterator]()
        const first = await chunks.next()
        if (!first.done) decoded = resampled(placed(first.value, chunks), first.value.rate)
      }
      return decoded?.read(from, to) ?? new Float32Array((to - from) * 2)
    },
    close() {
      closed = true
      chunks?.return?.().catch(() => {})
    },
  }
}
