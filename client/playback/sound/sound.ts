export const sampleRate = 48000

/**
 * Stereo sound without an end, silent where it has nothing. It is read forwards, though a window may reach a
 * little way back into the one before, and one read at a time.
 */
export interface Sound {
  /** Interleaved samples of the frames from `from` up to `to`. */
  read(from: number, to: number): Promise<Float32Array>
  close(): void
}

export function toSamples(seconds: number): number {
  return Math.round(seconds * sampleRate)
}

/** The sound from its frame `offset` on. */
export function skipped(sound: Sound, offset: number): Sound {
  return { read: (from, to) => sound.read(from + offset, to + offset), close: () => sound.close() }
}

/** The first `period` frames of what `open` gives, over and over. A fraction of a frame does not add up to drift. */
export function repeated(open: () => Sound, period: number): Sound {
  const laps = new Map<number, Sound>()
  const lapAt = (frame: number): number => Math.ceil((frame + 0.5) / period) - 1
  const closeBefore = (lap: number): void =>
    laps.forEach((sound, index) => {
      if (index < lap && laps.delete(index)) sound.close()
    })
  return {
    async read(from, to) {
      const samples = new Float32Array((to - from) * 2)
      for (let at = Math.max(0, from); at < to;) {
        const lap = lapAt(at)
        const start = Math.round(lap * period)
        const end = Math.min(to, Math.max(at + 1, Math.round((lap + 1) * period)))
        if (!laps.has(lap)) laps.set(lap, open())
        samples.set(await laps.get(lap)!.read(at - start, end - start), (at - from) * 2)
        at = end
      }
      closeBefore(lapAt(from))
      return samples
    },
    close: () => closeBefore(Infinity),
  }
}

/** Lets windows overlap on a sound that must be read strictly onwards. */
export function overlapping(sound: Sound): Sound {
  let kept = { from: -Infinity, to: -Infinity, samples: new Float32Array() as Float32Array }
  return {
    async read(from, to) {
      const first = from >= kept.to ? from : kept.from
      const samples = new Float32Array((Math.max(to, kept.to) - first) * 2)
      if (first < kept.to) samples.set(kept.samples)
      const fresh = Math.max(first, kept.to)
      if (fresh < to) samples.set(await sound.read(fresh, to), (fresh - first) * 2)
      const start = Math.max(from, first)
      kept = { from: start, to: Math.max(to, kept.to), samples: samples.subarray((start - first) * 2) }
      const window = new Float32Array((to - from) * 2)
      window.set(kept.samples.subarray(0, (to - start) * 2), (start - from) * 2)
      return window
    },
    close: () => sound.close(),
  }
}
