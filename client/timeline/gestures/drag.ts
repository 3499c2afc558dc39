import type { Point } from '../../state/drag.ts'
import type { Gesture, Operation } from '../../state/store.ts'
import type { Overlay } from '../editing.ts'
import { snap, type Snapped } from '../snap.ts'
import type { Tracks } from '../tracks.ts'
import { viewOf } from '../view.ts'

/** Where a drag has got to, on the tracks. */
export interface Progress {
  event: PointerEvent
  x: number
  y: number
  frame: number
  /** How far it has come: in frames across, and in pixels down. */
  frames: number
  down: number
}

export interface Drag {
  /** Returns what to show meanwhile. */
  move?(progress: Progress): Overlay | void
  /** The pointer came up without having moved. */
  click?(): void
  commit?(): void
  cancel?(): void
  /** The directions in which the view scrolls when the pointer nears its edge. */
  scrolls?: 'x' | 'y' | 'xy'
}

/** A drag that edits the mash, as one undo step. `show` sees the mash as the operation left it. */
export function editingDrag(
  tracks: Tracks,
  name: string,
  plan: (progress: Progress) => { operation: Operation; show?: () => Overlay },
): Drag {
  let gesture: Gesture | undefined
  return {
    scrolls: 'x',
    move(progress) {
      const { store, playback } = tracks.editor
      // A mash that is shorter for a moment would otherwise take the playhead with it.
      if (!gesture && !playback.playing) tracks.held = playback.frame
      gesture ??= store.begin(name)
      const { operation, show } = plan(progress)
      gesture.update(operation)
      return show?.()
    },
    commit: () => gesture?.commit(),
    cancel: () => gesture?.cancel(),
  }
}

/** Holding Alt turns snapping the other way for the moment. */
export function snapped(
  tracks: Tracks,
  edges: readonly number[],
  shift: number,
  { altKey = false }: Point & { altKey?: boolean },
  moving?: ReadonlySet<string>,
): Snapped {
  const { editor, scale } = tracks
  if (viewOf(editor).snapping === altKey) return { shift: Math.round(shift) }
  return snap(edges, shift, {
    mash: editor.store.committed,
    scale,
    playhead: tracks.held ?? editor.playback.frame,
    moving,
  })
}

export function seekTo({ editor }: Tracks, frame: number): void {
  editor.playback.seek(Math.round(frame)).catch((error) => editor.report(error))
}

function peek(tracks: Tracks): void {
  const frame = tracks.overlay.peek ?? tracks.held
  if (tracks.held !== undefined && frame !== tracks.editor.playback.frame) seekTo(tracks, frame as number)
}

const leastDistance = 3
const scrollZone = 24
const fastestScroll = 28

function scrollSpeed(position: number, low: number, high: number, zone: number): number {
  const past = Math.min(0, position - low - zone) || Math.max(0, position - high + zone)
  return Math.sign(past) * Math.min(fastestScroll, Math.ceil(Math.abs(past) / 3))
}

/** Scrolls a step if the pointer is at an edge of the view, and says whether anything moved. */
export function scrollToward(tracks: Tracks, { clientX, clientY }: Point, directions: string): boolean {
  const scroller = tracks.find('scroller')
  const { left, top } = scroller.getBoundingClientRect()
  const { head, width, height } = tracks.sizes
  const bottom = top + scroller.clientHeight
  const { scrollLeft, scrollTop } = scroller
  if (directions.includes('x'))
    scroller.scrollLeft += scrollSpeed(clientX, left + head, left + head + width, scrollZone)
  if (directions.includes('y')) scroller.scrollTop += scrollSpeed(clientY, bottom - height, bottom, 6)
  return scroller.scrollLeft !== scrollLeft || scroller.scrollTop !== scrollTop
}

/** Follows a pressed pointer until it comes up or Escape is pressed. It returns the function that cancels. */
export function follow(tracks: Tracks, down: PointerEvent, drag: Drag): () => void {
  const following = new AbortController()
  const listening = { signal: following.signal, capture: true }
  const start = tracks.locate(down)
  let latest: PointerEvent | undefined
  let animation = 0

  const end = (outcome: 'click' | 'commit' | 'cancel'): void => {
    if (following.signal.aborted) return
    following.abort()
    cancelAnimationFrame(animation)
    tracks.overlay = {}
    drag[outcome]?.()
    const { held } = tracks
    tracks.held = undefined
    if (held !== undefined) seekTo(tracks, held)
    tracks.busy = false
  }
  const update = (event: PointerEvent): void => {
    const { x, y, frame } = tracks.locate(event)
    try {
      tracks.overlay =
        drag.move?.({ event, x, y, frame, frames: frame - start.frame, down: y - start.y }) ?? {}
      peek(tracks)
    } catch (error) {
      end('cancel')
      tracks.editor.report(error)
    }
  }
  const tick = (): void => {
    animation = requestAnimationFrame(tick)
    if (latest && scrollToward(tracks, latest, drag.scrolls ?? '')) update(latest)
  }
  const moved = (event: PointerEvent): void => {
    if (event.pointerId !== down.pointerId || !drag.move) return
    const distance = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY)
    if (!latest && distance < leastDistance * (down.pointerType === 'touch' ? 2 : 1)) return
    if (!latest) {
      // The pressed element may leave the page as the view scrolls.
      tracks.find('scroller').setPointerCapture(down.pointerId)
      animation = requestAnimationFrame(tick)
    }
    update((latest = event))
  }
  const released = (event: PointerEvent): void => {
    if (event.pointerId === down.pointerId) end(latest ? 'commit' : 'click')
  }
  const pressedKey = (event: KeyboardEvent): void => {
    if (!latest) return
    // Other keys would edit a mash that is half way through a change.
    event.stopPropagation()
    event.preventDefault()
    if (event.key === 'Escape') end('cancel')
  }
  tracks.busy = true
  addEventListener('pointermove', moved, listening)
  addEventListener('pointerup', released, listening)
  addEventListener('pointercancel', () => end('cancel'), listening)
  addEventListener('keydown', pressedKey, listening)
  return () => end('cancel')
}
