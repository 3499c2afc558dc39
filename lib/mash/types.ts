import type { InferInput } from 'valibot'
import type * as schema from './schema.ts'

/** A mash as it is stored: plain JSON in which every field is optional. */
export type Mash = InferInput<typeof schema.mashSchema>
export type Track = InferInput<typeof schema.trackSchema>
export type Clip = InferInput<typeof schema.clipSchema>
export type Content = InferInput<typeof schema.contentSchema>
export type Container = InferInput<typeof schema.containerSchema>
export type Effect = InferInput<typeof schema.effectSchema>
export type Transition = InferInput<typeof schema.transitionSchema>

/**
 * A file (`source: "raw"`), a font (`"text"`) or a shape (`"shape"`, with its `path`). Its resource of type
 * `raw` is the file itself, and that resource's `decoded` holds its `SourceFacts` once they are known.
 */
export type Media = InferInput<typeof schema.mediaSchema>
export type Resource = InferInput<typeof schema.resourceSchema>

type With<Type, Key extends keyof Type> = Type & Required<Pick<Type, Key>>

export type SettledClip = With<Clip, 'id' | 'start' | 'duration'>

/** Its clips are in order of time, and overlap only by their transitions. */
export type SettledTrack = Omit<With<Track, 'id'>, 'clips'> & { clips: SettledClip[] }

/** A valid mash whose ids, size and timing are all written out. It is never changed in place. */
export type SettledMash = Omit<
  With<Mash, 'version' | 'id' | 'label' | 'type' | 'source' | 'width' | 'height' | 'fps' | 'color' | 'media'>,
  'tracks'
> & { tracks: SettledTrack[] }

/** Names a file that a mash uses: a media object's id, or the path or URL of a `src`. */
export type SourceKey = `id:${string}` | `src:${string}`

/** What a mash needs to know of a file, as a good player shows it: upright, with square pixels. */
export type SourceFacts = {
  /** An animated image is a `video`. Sound with cover art is `audio`. */
  type: 'video' | 'audio' | 'image'
  /** 0 for sound. */
  width: number
  height: number
  /** Seconds; 0 for an image. */
  duration: number
  hasAudio: boolean
  hasAlpha?: boolean
  fps?: number
}

/** Undefined for a file that is missing. */
export type FactsOf = (source: SourceKey) => SourceFacts | undefined
