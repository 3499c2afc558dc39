import { defaults } from '../mash/defaults.ts'
import { createId } from '../mash/id.ts'
import { pathBounds } from '../mash/path.ts'
import { frameCount } from '../mash/settle.ts'
import { declaredFacts, findMedia, sourceKey } from '../mash/sources.ts'
import { clipFrames, toFrame, toSeconds } from '../mash/time.ts'
import type {
  Clip,
  FactsOf,
  Media,
  SettledClip,
  SettledMash,
  SettledTrack,
  SourceFacts,
} from '../mash/types.ts'
import { arranged, hasRoom, inserted } from './arrange.ts'
import { checkedClip } from './checked.ts'
import { placed, type Added } from './clips.ts'
import { isForSound, kindOf } from './kind.ts'
import { putMedia } from './media.ts'
import { addTrack } from './tracks.ts'

/**
 * With a `track`, a clip goes there at `frame`, or at the track's end; -1 and the number of tracks mean a new
 * track at the bottom and at the top. Without one, `frame` is the playhead, and the clip goes where its kind
 * belongs: pictures at the end of the main track, sound at the playhead beneath, the rest at the playhead above.
 */
export interface Place {
  track?: number
  frame?: number
  /** Tells sound from pictures among clips whose media objects do not say. */
  factsOf?: FactsOf
}

function endOf(track: SettledTrack | undefined, fps: number): number {
  const last = track?.clips.at(-1)
  return last ? clipFrames(last, fps).end : 0
}

function mainTrack(mash: SettledMash, factsOf?: FactsOf): number {
  const open = (track: SettledTrack): boolean =>
    !track.locked && !track.captions && !isForSound(mash, track, factsOf)
  const used = mash.tracks.findIndex((track) => open(track) && (track.dense || track.clips.length))
  const index = used < 0 ? mash.tracks.findIndex(open) : used
  return index < 0 ? mash.tracks.length : index
}

/**
 * A track that takes the clips as they are, which may be a new one. For sound it is the nearest track of sound.
 * For the rest it is the lowest above the main track on which nothing but captions covers them.
 */
export function spareTrackFor(mash: SettledMash, clips: readonly SettledClip[], factsOf?: FactsOf): number {
  const { tracks, fps } = mash
  const free = (track: SettledTrack): boolean =>
    !track.locked && !track.dense && hasRoom(track.clips, clips, fps)
  const forSound = (track: SettledTrack): boolean => isForSound(mash, track, factsOf)
  if (isForSound(mash, { clips }, factsOf))
    return tracks.findLastIndex((track) => forSound(track) && !track.muted && free(track))

  const showing = (track: SettledTrack): boolean => !track.captions && !forSound(track)
  const covered = tracks.findLastIndex((track) => showing(track) && !hasRoom(track.clips, clips, fps))
  const floor = Math.max(covered, mainTrack(mash, factsOf))
  const index = tracks.findIndex((track, at) => at > floor && showing(track) && !track.hidden && free(track))
  return index < 0 ? tracks.length : index
}

/** Puts settled clips on a track, which is made when `trackIndex` lies beyond the tracks. */
export function putClips(mash: SettledMash, trackIndex: number, clips: readonly SettledClip[]): Added {
  const track = mash.tracks[trackIndex]
  if (track?.locked) return { mash, clipIds: [] }
  if (!track) {
    const index = trackIndex < 0 ? 0 : mash.tracks.length
    return putClips(addTrack(mash, {}, index), index, clips)
  }
  return {
    mash: arranged(mash, trackIndex, inserted(track.clips, clips, track.dense ?? false, mash.fps)),
    clipIds: clips.map(({ id }) => id),
  }
}

/** A caption track takes only bare text, to which it gives its own style. */
function suits({ container }: Clip, track: SettledTrack | undefined): boolean {
  return !track?.captions || (container?.text !== undefined && container.type === undefined)
}

/** Adds any clip, as long as a still unless it has a duration. Its own id and start are ignored. */
export function addClip(mash: SettledMash, clip: Clip, place: Place = {}): Added {
  const { fps } = mash
  const length = toFrame(checkedClip(clip).duration ?? defaults.stillDuration, fps)
  const at = (frame: number): SettledClip => {
    const start = Math.max(0, Math.round(frame))
    return placed({ ...clip, id: createId(), start: 0, duration: 0 }, start, start + length, fps)
  }
  if (place.track !== undefined && suits(clip, mash.tracks[place.track]))
    return putClips(mash, place.track, [at(place.frame ?? endOf(mash.tracks[place.track], fps))])

  const { factsOf, frame = 0 } = place
  const kind = kindOf(mash, clip, factsOf)
  if (kind === 'video' || kind === 'image' || kind === 'color') {
    const index = mainTrack(mash, factsOf)
    return putClips(mash, index, [at(endOf(mash.tracks[index], fps))])
  }
  const clips = [at(Math.min(frame, frameCount(mash)))]
  return putClips(mash, spareTrackFor(mash, clips, factsOf), clips)
}

function title(text: string, font?: string): Clip {
  const shadow = {}
  return {
    container: { type: 'text', text, size: 0.12, width: 0.8, height: 0.4, shadow, ...(font && { font }) },
  }
}

export function addTitle(mash: SettledMash, text: string, place?: Place): Added {
  return addClip(mash, title(text), place)
}

/** Adds a caption in the first gap from the frame on, no longer than that gap, so that no other caption moves. */
export function addCaption(mash: SettledMash, trackIndex: number, frame: number, text: string): Added {
  const { fps } = mash
  let [start, room] = [frame, Infinity]
  for (const clip of mash.tracks[trackIndex]?.clips ?? []) {
    const span = clipFrames(clip, fps)
    if (span.start <= start) start = Math.max(start, span.end)
    else room = Math.min(room, span.start - start)
  }
  const duration = Math.min(defaults.stillDuration, toSeconds(room, fps))
  return addClip(mash, { duration, container: { text } }, { track: trackIndex, frame: start })
}

export function addColor(mash: SettledMash, color: string, place?: Place): Added {
  return addClip(mash, { content: { color } }, place)
}

/** A shape keeps its own proportions, and takes up half of the frame at most. */
function shape(mash: SettledMash, media: Media): Clip {
  const bounds = pathBounds(media.path ?? '') ?? { width: 1, height: 1 }
  const scale = Math.min(mash.width / bounds.width, mash.height / bounds.height) / 2
  const share = (length: number, whole: number): number => Number(((length * scale) / whole).toFixed(4))
  const [width, height] = [share(bounds.width, mash.width), share(bounds.height, mash.height)]
  return { container: { type: 'shape', mediaId: media.id, width, height } }
}

export interface MediaPlace extends Place {
  /** Needed for a video or a sound whose media object does not declare them. */
  facts?: SourceFacts
  /** What a font's title says; the font's label by default. */
  text?: string
}

/** Adds a file as a clip, a font as a title, or a shape, and lists its media object in the mash. */
export function addMedia(mash: SettledMash, media: Media, place: MediaPlace = {}): Added {
  const content = { mediaId: media.id }
  const facts = place.facts ?? declaredFacts(media) ?? place.factsOf?.(`id:${media.id}`)
  const clip =
    media.source === 'text'
      ? title(place.text ?? media.label ?? '', media.id)
      : media.source === 'shape'
        ? shape(mash, media)
        : { content, duration: (facts?.type !== 'image' && facts?.duration) || undefined }
  const factsOf: FactsOf = (source) => (source === sourceKey(content) ? facts : place.factsOf?.(source))
  const listed = findMedia(mash, media.id) ? mash : putMedia(mash, media)
  const added = addClip(listed, clip, { ...place, factsOf })
  return added.clipIds.length ? added : { mash, clipIds: [] }
}
