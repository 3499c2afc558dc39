import { createId } from '../mash/id.ts'
import { checkLimit, defaultLimits } from '../mash/limits.ts'
import { settleMash } from '../mash/settle.ts'
import type { SettledMash, SettledTrack, Track } from '../mash/types.ts'
import { arranged } from './arrange.ts'
import { checkedTrack } from './checked.ts'
import { clamp, merged, placed, withTrack } from './clips.ts'
import { clipFrames } from '../mash/time.ts'

/**
 * Adds a track, on top unless `index` says otherwise. Its clips, which must not overlap, get new ids and are
 * put on frames; one without a duration lasts as long as a still.
 */
export function addTrack(mash: SettledMash, track: Track = {}, index = mash.tracks.length): SettledMash {
  const { fps, tracks } = mash
  checkLimit(defaultLimits, 'tracks', tracks.length + 1, 'The number of tracks')
  const [settled] = settleMash({ fps, tracks: [checkedTrack(track)] }, () => undefined).tracks
  const clips = (settled as SettledTrack).clips.map((clip) => {
    const { start, end } = clipFrames(clip, fps)
    return placed({ ...clip, id: createId() }, start, end, fps)
  })
  const at = clamp(index, 0, tracks.length)
  const empty = { ...track, id: createId(), clips: [] }
  return arranged({ ...mash, tracks: [...tracks.slice(0, at), empty, ...tracks.slice(at)] }, at, clips)
}

export type TrackChange = Pick<Track, 'label' | 'dense' | 'muted' | 'hidden' | 'locked' | 'captions'>

/** Undefined removes a field. A locked track keeps its density and its caption style. */
export function changeTrack(mash: SettledMash, trackId: string, change: TrackChange): SettledMash {
  const index = mash.tracks.findIndex(({ id }) => id === trackId)
  const track = mash.tracks[index]
  if (!track) return mash
  const kept = track.locked ? { dense: track.dense, captions: track.captions } : {}
  const changed = merged<SettledTrack>(track, { ...change, ...kept })
  checkedTrack('captions' in change ? changed : { ...changed, clips: [] })
  const result = withTrack(mash, index, changed)
  return changed.dense && !track.dense ? arranged(result, index, track.clips) : result
}

/** Removes a track with its clips, unless it is locked. A mash always keeps one track. */
export function removeTrack(mash: SettledMash, trackId: string): SettledMash {
  const tracks = mash.tracks.filter(({ id, locked }) => id !== trackId || locked)
  if (tracks.length === mash.tracks.length) return mash
  return { ...mash, tracks: tracks.length ? tracks : [{ id: createId(), clips: [] }] }
}

export function moveTrack(mash: SettledMash, trackId: string, index: number): SettledMash {
  const track = mash.tracks.find(({ id }) => id === trackId)
  const at = clamp(index, 0, mash.tracks.length - 1)
  if (!track || mash.tracks[at] === track) return mash
  const tracks = mash.tracks.filter((other) => other !== track)
  tracks.splice(at, 0, track)
  return { ...mash, tracks }
}
