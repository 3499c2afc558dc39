import type { FoundClip } from '../../../lib/edit/clips.ts'
import { splitClips } from '../../../lib/edit/split.ts'
import { containerOf } from '../../../lib/mash/sources.ts'
import { activeClip, factsIn } from '../../keys/commands/shared.ts'
import { missingSource } from '../describe.ts'
import { clipAt, hitOf } from '../hit.ts'
import { openMenuAt } from '../menus.ts'
import type { Tracks } from '../tracks.ts'
import { viewOf } from '../view.ts'
import { moveDrag, slipDrag, trimDrag } from './clips.ts'
import { follow, seekTo, snapped, type Drag } from './drag.ts'
import { fadeDrag, gainDrag, keyframeDrag, transitionDrag } from './handles.ts'
import { marqueeDrag, rangeDrag, reorderDrag, scrubDrag } from './surface.ts'

function bladeFrame(tracks: Tracks, event: PointerEvent): number {
  return snapped(tracks, [0], tracks.locate(event).frame, event).shift
}

/** Shift cuts through every track. */
function cut(tracks: Tracks, event: PointerEvent, { clip }: FoundClip): void {
  const { editor } = tracks
  const frame = bladeFrame(tracks, event)
  const all = (): string[] => editor.store.mash.tracks.flatMap(({ clips }) => clips.map(({ id }) => id))
  try {
    editor.store.edit('split', (mash) =>
      splitClips(mash, event.shiftKey ? all() : clip.id, frame, factsIn(editor)),
    )
  } catch (error) {
    editor.report(error)
  }
}

/** Ctrl or Command adds or removes one clip. Shift does too, but takes in the run between two on one track. */
function extendSelection(tracks: Tracks, { clip, track, index }: FoundClip, run: boolean): void {
  const { store } = tracks.editor
  const anchor = activeClip(tracks.editor)
  const others = store.selection.filter((id) => id !== clip.id)
  if (others.length < store.selection.length) return store.select(others)
  const between =
    run && anchor?.track === track
      ? track.clips.slice(Math.min(index, anchor.index), Math.max(index, anchor.index) + 1)
      : []
  store.select([...others, ...between.filter((other) => other !== clip).map(({ id }) => id), clip.id])
}

function gripDrag(tracks: Tracks, event: PointerEvent, found: FoundClip, grip: string): Drag | undefined {
  const { editor } = tracks
  const { tool } = viewOf(editor)
  switch (grip) {
    case 'start':
    case 'end': {
      const rolls = tool === 'roll' || event.ctrlKey || event.metaKey
      return trimDrag(
        tracks,
        found,
        grip,
        rolls ? 'roll' : tool === 'ripple' || event.shiftKey ? 'ripple' : 'trim',
      )
    }
    case 'transitionStart':
    case 'transitionEnd':
      return transitionDrag(tracks, found, grip === 'transitionEnd' ? 1 : -1)
    case 'fadeIn':
    case 'fadeOut':
      return fadeDrag(tracks, found, grip)
    case 'gain':
      return gainDrag(tracks, found)
    case 'keyframe':
    case 'gainKeyframe':
      return keyframeDrag(tracks, found, event.target as HTMLElement)
    case 'relink': {
      const source = missingSource(editor, found.clip)
      return { click: () => void (source && editor.sync.relink(source)) }
    }
    default:
      return undefined
  }
}

function clipDrag(tracks: Tracks, event: PointerEvent, found: FoundClip, grip = ''): Drag {
  const { store } = tracks.editor
  const { tool } = viewOf(tracks.editor)
  const { id } = found.clip
  const selected = store.selection.includes(id)
  const choose = (): void => store.select([id])
  if (found.track.locked) return { click: choose }
  if (tool === 'blade') return { click: () => cut(tracks, event, found) }
  // A finger scrolls over clips, and drags one only after it has been tapped.
  if (event.pointerType === 'touch' && !selected && !grip.startsWith('transition')) return { click: choose }
  const handled = gripDrag(tracks, event, found, grip)
  if (handled) {
    choose()
    return handled
  }
  if (event.shiftKey || event.ctrlKey || event.metaKey) {
    extendSelection(tracks, found, event.shiftKey)
    return {}
  }
  if (!selected || tool === 'slip') choose()
  return { ...(tool === 'slip' ? slipDrag(tracks, found) : moveDrag(tracks, found)), click: choose }
}

function dragFor(tracks: Tracks, event: PointerEvent): Drag | undefined {
  const target = event.target as HTMLElement
  const { found, grip } = hitOf(tracks, event)
  const head = target.closest<HTMLElement>('.head')
  if (head)
    return target.closest('mm-button, input') ? undefined : reorderDrag(tracks, Number(head.dataset.track))
  if (grip === 'from' || grip === 'to') return rangeDrag(tracks, grip)
  if (target.closest('.ruler')) return scrubDrag(tracks, event)
  if (!target.closest('.lanes')) return undefined
  if (found) return clipDrag(tracks, event, found, grip)
  return marqueeDrag(tracks, event, event.shiftKey || event.ctrlKey || event.metaKey)
}

/** Makes the tracks answer the pointer, and returns the function that cancels a gesture in progress. */
export function attachPointer(tracks: Tracks): () => void {
  const scroller = tracks.find('scroller')
  let cancel: (() => void) | undefined

  scroller.addEventListener('pointerdown', (event) => {
    // A second finger or button ends what the first began.
    cancel?.()
    // A field that is being typed in must finish with its own clip before another is selected.
    const quietly = { preventScroll: true, focusVisible: false }
    if (!tracks.matches(':focus-within')) tracks.find('lanes').focus(quietly)
    const drag = event.button === 0 && event.isPrimary ? dragFor(tracks, event) : undefined
    cancel = drag && follow(tracks, event, drag)
  })
  scroller.addEventListener('pointermove', (event) => {
    if (tracks.busy || event.buttons) return
    const cutting = viewOf(tracks.editor).tool === 'blade' && clipAt(tracks, event)
    const guide = cutting ? bladeFrame(tracks, event) : undefined
    if (guide !== tracks.overlay.guide) tracks.overlay = { guide }
  })
  scroller.addEventListener('pointerleave', () => {
    if (!tracks.busy && tracks.overlay.guide !== undefined) tracks.overlay = {}
  })
  scroller.addEventListener('dblclick', (event) => {
    const { found, grip } = hitOf(tracks, event)
    const view = viewOf(tracks.editor)
    if (!found || grip || view.tool === 'blade') return
    seekTo(tracks, tracks.locate(event).frame)
    if (containerOf(found.clip, found.track).type === 'text') view.request('editClip')
  })
  scroller.addEventListener('contextmenu', (event) => {
    if ((event.target as HTMLElement).matches('input')) return
    event.preventDefault()
    cancel?.()
    openMenuAt(tracks, event)
  })
  return () => cancel?.()
}
