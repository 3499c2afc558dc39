import { Stretcher } from '../../../lib/sound/stretch.ts'
import type { Sound } from './sound.ts'

/** The sound at another speed and the same pitch, by the very code that the export uses. */
export function atSpeed(sound: Sound, speed: number): Sound {
  if (speed === 1) return sound
  const stretcher = new Stretcher(speed)
  return {
    async read(from, to) {
      const [first, end] = stretcher.needs(from, to - from)
      return stretcher.render(await sound.read(first, end), first, from, to - from)
    },
    close: () => sound.close(),
  }
}
