import { addClip, addMedia } from '../../lib/edit/add.ts'
import { findClip, type Added } from '../../lib/edit/clips.ts'
import { isForSound } from '../../lib/edit/kind.ts'
import { defaults } from '../../lib/mash/defaults.ts'
import { frameCount } from '../../lib/mash/settle.ts'
import { declaredFacts } from '../../lib/mash/sources.ts'
import { clipFrames, toFrame } from '../../lib/mash/time.ts'
import type { Media, SettledMash } from '../../lib/mash/types.ts'
import type { Rect } from '../../lib/scene/types.ts'
import { factsIn } from '../keys/commands/shared.ts'
import { addItem, type ItemPlace } from '../state/add-item.ts'
import type { Item, Point } from '../state/drag.ts'
import type { Editor } from '../state/editor.ts'
import { scrollToward, snapped } from './gestures/drag.ts'
import { clipAt } from './hit.ts'
import { margin, trackAt } from './rows.ts'
import type { Tracks } from './tracks.ts'
import { viewOf } from './view.ts'

type Role = 'picture' | 'sound' | 'overlay'

function roleOf(item: Item | undefined): Role {
  if (item?.kind === 'title') return 'overlay'
  if (item?.kind !== 'media') return 'picture'
  const { media } = item
  if (media.source === 'text' || media.source === 'shape') return 'overlay'
  return (declaredFacts(media)?.type ?? media.type) === 'audio' ? 'sound' : 'picture'
}

/** The track under the pointer when it suits the item; otherwise the one where its kind belongs. */
function trackFor(editor: Editor, role: Role, index: number): number | undefined {
  const { mash } = editor.store
  const { tracks } = mash
  const forSound = (at: number): boolean => isForSound(mash, tracks[at], factsIn(editor))
  const track = tracks[index]
  if (role === 'sound')
    return track && !track.locked && (forSound(index) || !(track.dense || track.clips.length))
      ? index
      : undefined
  if (role === 'overlay')
    return index < 0 || track?.dense || track?.locked || forSound(index) ? undefined : index
  const open = (at: number): boolean => !tracks[at]?.locked && !tracks[at]?.captions && !forSound(at)
  if (index >= 0 && frameCount(mash) && open(index)) return index
  const lowest = tracks.findIndex((_, at) => open(at) && (at >= index || !frameCount(mash)))
  return lowest < 0 ? tracks.length : lowest
}

function isOver(tracks: Tracks, { clientX, clientY }: Point): boolean {
  const { left, right, top, bottom } = tracks.getBoundingClientRect()
  return clientX >= left && clientX < right && clientY >= top && clientY < bottom
}

/** A transition goes to the nearer cut of the clip under the pointer. */
function clipFor(tracks: Tracks, item: Item, point: Point): string | undefined {
  const found = clipAt(tracks, point)
  if (!found || found.track.locked) return undefined
  const { fps } = tracks.editor.store.mash
  const { start, end } = clipFrames(found.clip, fps)
  const next = found.track.clips[found.index + 1]
  const late = item.kind === 'transition' && tracks.locate(point).frame > start + (end - start) * 0.6
  return late && next && toFrame(next.start, fps) <= end ? next.id : found.clip.id
}

function placeFor(tracks: Tracks, item: Item | undefined, point: Point): ItemPlace & { guide?: number } {
  const { mash } = tracks.editor.store
  const { y, frame } = tracks.locate(point)
  const seconds = item?.kind === 'media' ? declaredFacts(item.media)?.duration : undefined
  const length = toFrame(seconds || defaults.stillDuration, mash.fps)
  const { shift, guide } = snapped(tracks, item ? [0, length] : [0], Math.max(0, frame), point)
  // The first clip starts the mash: nobody means to begin with a blank.
  const start = frameCount(mash) ? Math.max(0, shift) : 0
  return { track: trackFor(tracks.editor, roleOf(item), trackAt(tracks.rows, y)), frame: start, guide }
}

function rehearse(editor: Editor, item: Item | undefined, place: ItemPlace): Added {
  const { mash } = editor.store
  const at = { ...place, factsOf: factsIn(editor) }
  if (item?.kind === 'media') return addMedia(mash, item.media, at)
  return addClip(mash, item?.kind === 'title' ? { container: { type: 'text' } } : {}, at)
}

/** The box that a clip of `mash` takes. On a track that does not exist yet it is a bar in the margin. */
function boxOf(tracks: Tracks, mash: SettledMash, id: string | undefined): Rect | undefined {
  const found = id === undefined ? undefined : findClip(mash, id)
  if (!found) return undefined
  const { rows, scale } = tracks
  const { start, end } = clipFrames(found.clip, mash.fps)
  const row = rows.find(({ track }) => track.id === found.track.id)
  const beneath = rows.reduce((sum, { height }) => sum + height, margin)
  const { top = found.trackIndex ? 0 : beneath, height = margin } = row ?? {}
  return { x: start * scale, y: top + 2, width: (end - start) * scale, height: height - 4 }
}

/** Shows exactly where a dragged item would land, by trying it. */
export function showDrop(tracks: Tracks, item: Item | undefined, point: Point): void {
  const { mash } = tracks.editor.store
  tracks.overlay = {}
  if (!isOver(tracks, point)) return
  scrollToward(tracks, point, 'xy')
  if (item?.kind === 'effect' || item?.kind === 'transition') {
    const box = boxOf(tracks, mash, clipFor(tracks, item, point))
    tracks.overlay = { box: box && item.kind === 'transition' ? { ...box, x: box.x - 12, width: 24 } : box }
    return
  }
  const place = placeFor(tracks, item, point)
  try {
    const added = rehearse(tracks.editor, item, place)
    const box = boxOf(tracks, added.mash, added.clipIds[0])
    // Where it cannot land under the pointer, the line marks the cut that it goes into.
    const landed = box && Math.round(box.x / tracks.scale)
    tracks.overlay = { box, guide: landed === place.frame ? place.guide : landed }
  } catch {
    // The drop itself will say what is wrong.
  }
}

export function dropItem(tracks: Tracks, item: Item, point: Point): void {
  const { editor } = tracks
  if (!isOver(tracks, point)) return
  viewOf(editor).request('focus')
  if (item.kind !== 'effect' && item.kind !== 'transition')
    return void addItem(editor, item, placeFor(tracks, item, point))
  const clipId = clipFor(tracks, item, point)
  if (clipId) void addItem(editor, item, { clipId })
  else editor.notify(editor.phrase('dropOnClip'))
}

/** Imports files and lays them one after another from the point, pictures and sound apart, as one undo step. */
export async function dropFiles(tracks: Tracks, files: File[], point: Point): Promise<void> {
  const { editor } = tracks
  const { store } = editor
  const { frame = 0 } = placeFor(tracks, undefined, point)
  const pointed = trackAt(tracks.rows, tracks.locate(point).y)
  const { id } = store.mash
  tracks.overlay = {}
  viewOf(editor).request('focus')
  const imported = await editor.sync.importFiles(files)
  if (store.mash.id !== id) return

  const text = editor.phrase('titleText')
  const lay = (all: Added, role: Role): Added => {
    let place: ItemPlace = { track: trackFor(editor, role, pointed), frame }
    const ofRole = imported.filter((media) => roleOf({ kind: 'media', media }) === role)
    return ofRole.reduce((result: Added, media: Media) => {
      const added = addMedia(result.mash, media, { ...place, text, factsOf: factsIn(editor) })
      const found = findClip(added.mash, added.clipIds[0] ?? '')
      if (found) place = { track: found.trackIndex, frame: clipFrames(found.clip, added.mash.fps).end }
      return { mash: added.mash, clipIds: [...result.clipIds, ...added.clipIds] }
    }, all)
  }
  // Sound comes last, since a new track beneath the others changes their numbers.
  const roles: Role[] = ['picture', 'overlay', 'sound']
  store.edit('addClip', (mash) => roles.reduce(lay, { mash, clipIds: [] }))
}
