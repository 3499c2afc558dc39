import { createId } from '../mash/id.ts'
import { findMedia } from '../mash/sources.ts'
import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type { FactsOf, Media, SettledClip, SettledMash, SettledTrack } from '../mash/types.ts'
import { putClips, spareTrackFor } from './add.ts'
import { hasRoom } from './arrange.ts'
import { findClips, placed, type Added, type ClipIds } from './clips.ts'
import { lifted } from './move.ts'
import { addTrack } from './tracks.ts'

/** Copied clips with all that they need, so that they can be pasted into another mash too. */
export interface Clipping {
  /** Their tracks, with those clips alone. */
  tracks: SettledTrack[]
  media: Media[]
  /** Seconds at which the first one starts and the last one ends. */
  start: number
  end: number
}

export function copyClips(mash: SettledMash, ids: ClipIds): Clipping | undefined {
  const { fps } = mash
  const found = findClips(mash, ids)
  if (!found.length) return undefined
  const company = new Set(found.map(({ clip }) => clip))
  const tracks = [...new Set(found.map(({ track }) => track))].map((track) => ({
    ...track,
    clips: found.filter((item) => item.track === track).map((item) => lifted(item, company, fps)),
  }))
  const mediaIds = found.flatMap(({ clip: { content, container }, track }) => [
    content?.mediaId,
    container?.mediaId,
    container?.font,
    track.captions?.container?.font,
  ])
  const spans = tracks.flatMap(({ clips }) => [clips[0], clips.at(-1)] as SettledClip[])
  return {
    tracks,
    media: [...new Set(mediaIds)].flatMap((id) => findMedia(mash, id) ?? []),
    start: toSeconds(Math.min(...spans.map((clip) => clipFrames(clip, fps).start)), fps),
    end: toSeconds(Math.max(...spans.map((clip) => clipFrames(clip, fps).end)), fps),
  }
}

/**
 * Pastes at a frame. Clips return to their own track: into the nearest cut of a dense one, and on any other if
 * it has room. Otherwise they go to a spare track, so that nothing else moves.
 */
export function pasteClips(mash: SettledMash, clipping: Clipping, frame: number, factsOf?: FactsOf): Added {
  const { fps } = mash
  const lacking = clipping.media.filter(({ id }) => !findMedia(mash, id))
  const offset = frame - toFrame(clipping.start, fps)
  const copy = (clip: SettledClip): SettledClip => {
    const { start, end } = clipFrames(clip, fps)
    return placed({ ...clip, id: createId() }, Math.max(0, start + offset), end + offset, fps)
  }
  const paste = (result: SettledMash, { id, captions, clips: copied }: SettledTrack): Added => {
    const clips = copied.map(copy)
    const index = result.tracks.findIndex((track) => track.id === id && !track.locked)
    const own = result.tracks[index]
    if (own && (own.dense || captions || hasRoom(own.clips, clips, fps)))
      return putClips(result, index, clips)
    if (captions) return putClips(addTrack(result, { captions }), result.tracks.length, clips)
    const empty = own ? -1 : result.tracks.findIndex((track) => !track.clips.length && !track.locked)
    return putClips(result, empty < 0 ? spareTrackFor(result, clips, factsOf) : empty, clips)
  }
  return clipping.tracks.reduce<Added>(
    (result, track) => {
      const added = paste(result.mash, track)
      return { mash: added.mash, clipIds: result.clipIds.concat(added.clipIds) }
    },
    { mash: lacking.length ? { ...mash, media: [...mash.media, ...lacking] } : mash, clipIds: [] },
  )
}

/** Puts copies straight after the clips. */
export function duplicateClips(mash: SettledMash, ids: ClipIds, factsOf?: FactsOf): Added {
  const clipping = copyClips(mash, ids)
  return clipping
    ? pasteClips(mash, clipping, toFrame(clipping.end, mash.fps), factsOf)
    : { mash, clipIds: [] }
}
