import { settleMash } from '../../mash/settle.ts'
import { clipFrames } from '../../mash/time.ts'
import type { Mash, Media, SettledMash, SourceFacts } from '../../mash/types.ts'

const file = (id: string, decoded: SourceFacts): Media => ({
  id,
  type: decoded.type,
  source: 'raw',
  resources: [{ type: 'raw', decoded }],
})

const facts: Record<string, SourceFacts> = {
  'id:video': { type: 'video', width: 160, height: 90, duration: 10, hasAudio: true },
  'id:sound': { type: 'audio', width: 0, height: 0, duration: 4.03, hasAudio: true },
  'id:image': { type: 'image', width: 40, height: 30, duration: 0, hasAudio: false },
}

export const factsOf = (source: string) => facts[source]
export const [video, sound, image] = ['video', 'sound', 'image'].map((id) => file(id, facts[`id:${id}`]))
export const font: Media = { id: 'font', source: 'text', label: 'Serif' }
export const shape: Media = { id: 'shape', source: 'shape', path: 'M0 0H20V10Z' }

/** A mash at 10 frames a second that lists the files above. */
export function mashOf(tracks: Mash['tracks'], rest: Mash = {}): SettledMash {
  return settleMash({ fps: 10, media: [video, sound, image], tracks, ...rest }, factsOf)
}

/** Each track as text such as `a 0-20, b 20-50`, in frames. Generated ids show as `*`. */
export function layout({ tracks, fps }: SettledMash): string[] {
  return tracks.map(({ clips }) =>
    clips
      .map(
        (clip) => `${clip.id.length > 8 ? '*' : clip.id} ${Object.values(clipFrames(clip, fps)).join('-')}`,
      )
      .join(', '),
  )
}
