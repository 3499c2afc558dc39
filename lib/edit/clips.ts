import { clipFrames, toSeconds } from '../mash/time.ts'
import type { SettledClip, SettledMash, SettledTrack } from '../mash/types.ts'

export interface FoundClip {
  clip: SettledClip
  track: SettledTrack
  /** The clip's place on its track. */
  index: number
  trackIndex: number
}

/** The result of an operation that makes clips. */
export interface Added {
  mash: SettledMash
  clipIds: string[]
}

export type ClipIds = string | readonly string[]

/** In order of track, then of time. Unknown ids are skipped. */
export function findClips(mash: SettledMash, ids: ClipIds): FoundClip[] {
  const list = typeof ids === 'string' ? [ids] : ids
  const wanted = new Set(list)
  const found: FoundClip[] = []
  for (const [trackIndex, track] of mash.tracks.entries())
    for (let index = 0; index < track.clips.length && found.length < wanted.size; index++) {
      const clip = track.clips[index] as SettledClip
      if (list.length === 1 ? clip.id === list[0] : wanted.has(clip.id))
        found.push({ clip, track, index, trackIndex })
    }
  return found
}

export function findClip(mash: SettledMash, id: string): FoundClip | undefined {
  return findClips(mash, id)[0]
}

/** Those of the clips that an edit may touch. */
export function unlockedClips(mash: SettledMash, ids: ClipIds): FoundClip[] {
  return findClips(mash, ids).filter(({ track }) => !track.locked)
}

export function replaced<Item>(items: readonly Item[], index: number, ...others: Item[]): Item[] {
  return items.slice(0, index).concat(others, items.slice(index + 1))
}

export function withTrack(mash: SettledMash, index: number, track: SettledTrack): SettledMash {
  return track === mash.tracks[index] ? mash : { ...mash, tracks: replaced(mash.tracks, index, track) }
}

/** `patch` over `base`, where undefined removes a field. It is `base` itself when nothing differs. */
export function merged<Value extends object>(base: Value, patch: Partial<Value>): Value {
  const differs = Object.entries(patch).some(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(base[key as keyof Value]),
  )
  if (!differs) return base
  const entries = Object.entries({ ...base, ...patch }).filter(([, value]) => value !== undefined)
  return Object.fromEntries(entries) as Value
}

/** Changes clips in ways that leave their timing alone. */
export function mapClips(
  mash: SettledMash,
  ids: ClipIds,
  change: (clip: SettledClip, track: SettledTrack) => SettledClip,
): SettledMash {
  const copies = new Map<SettledTrack, SettledTrack>()
  for (const { clip, track, index } of unlockedClips(mash, ids)) {
    const changed = change(clip, track)
    if (changed === clip) continue
    const copy = copies.get(track) ?? { ...track, clips: track.clips.slice() }
    copy.clips[index] = changed
    copies.set(track, copy)
  }
  return copies.size ? { ...mash, tracks: mash.tracks.map((track) => copies.get(track) ?? track) } : mash
}

/** The clip on exactly these frames. */
export function placed(clip: SettledClip, start: number, end: number, fps: number): SettledClip {
  return { ...clip, start: toSeconds(start, fps), duration: toSeconds(Math.max(1, end - start), fps) }
}

export function shifted(clip: SettledClip, frames: number, fps: number): SettledClip {
  if (!frames) return clip
  const { start, end } = clipFrames(clip, fps)
  return placed(clip, start + frames, end + frames, fps)
}

/** Frames that `clip` shares with the clip before it; negative for a gap. */
export function overlapOf(previous: SettledClip, clip: SettledClip, fps: number): number {
  return clipFrames(previous, fps).end - clipFrames(clip, fps).start
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value))
}
