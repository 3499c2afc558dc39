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

/** The first `period` frames of what `open` gives, over and over. */
export function repeated(open: () => Sound, period: number): Sound {
  const laps = new Map<number, Sound>()
  const closeBefore = (lap: number): void =>
    laps.forEach((sound, index) => {
      if (index < lap && laps.delete(index)) sound.close()
    })
  return {
    async read(from, to) {
      const samples = new Float32Array((to - from) * 2)
      for (let at = Math.max(0, from); at < to;) {
        const lap = Math.floor(at / period)
        const end = Math.min(to, (lap + 1) * period)
        if (!laps.has(lap)) laps.set(lap, open())
        samples.set(await laps.get(lap)!.read(at - lap * period, end - lap * period), (at - from) * 2)
        at = end
      }
      closeBefore(Math.floor(from / period))
      return samples
    },
    close: () => closeBefore(Infinity),
  }
}
