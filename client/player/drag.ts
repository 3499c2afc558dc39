import type { Point } from '../../lib/scene/geometry.ts'
import type { Box } from '../../lib/scene/types.ts'
import type { Editor } from '../state/editor.ts'
import type { Gesture } from '../state/store.ts'
import { setBox } from './set-box.ts'
import type { Showing } from './showing.ts'
import { bearing, guidesOf, moved, resized, snapLines, turned, type Lines, type Side } from './transform.ts'

/** What is held: the clip itself, its turning handle, or a handle on its edge. */
export type Grip = 'move' | 'rotate' | Side

export interface DragSubject {
  grip: Grip
  /** The first is the one that is held. The others move with it. */
  held: readonly Showing[]
  others: readonly Showing[]
  frame: number
  /** Frame pixels to a screen pixel. */
  scale: number
  toFrame(event: PointerEvent): Point
  showGuides(guides?: Lines): void
  /** The pointer was let go without having moved. */
  click(): void
}

/** In screen pixels. */
const dragDistance = 3
const snapReach = 6

export function editName(grip: Grip): string {
  return grip === 'move' ? 'moveInFrame' : grip === 'rotate' ? 'rotateClip' : 'resizeClip'
}

/**
 * Follows a pressed pointer as one undo step, and returns the function that cancels it. Shift keeps a move
 * straight, frees a corner's aspect and turns in steps; Alt resizes about the centre; Ctrl or Cmd stops snapping.
 */
export function startDrag(
  editor: Editor,
  surface: HTMLElement,
  down: PointerEvent,
  subject: DragSubject,
): () => void {
  const { store } = editor
  const { grip, held, frame, scale } = subject
  const { box } = held[0]!
  const lines = snapLines(
    store.mash,
    subject.others.map((other) => other.box),
  )
  const origin = subject.toFrame(down)
  const listening = new AbortController()
  let gesture: Gesture | undefined
  let degrees = 0

  function boxFor(event: PointerEvent, keepAspect: boolean): Box {
    const point = subject.toFrame(event)
    const shift: Point = [point[0] - origin[0], point[1] - origin[1]]
    const snaps = !event.ctrlKey && !event.metaKey
    const snapping = { ...lines, reach: snaps ? snapReach * scale : 0 }
    if (grip === 'move') return moved(box, shift, snapping, event.shiftKey)
    if (grip !== 'rotate')
      return resized(box, grip, shift, snapping, { keepAspect, aboutCentre: event.altKey })
    // Counting on from the last angle lets it pass half a turn, as keyframes may need.
    const angle = bearing(box, point) - bearing(box, origin)
    degrees = angle + 360 * Math.round((degrees - angle) / 360)
    return event.shiftKey ? turned(box, degrees, 15, 15) : turned(box, degrees, 45, snaps ? 3 : 0)
  }

  function move(event: PointerEvent): void {
    if (event.pointerId !== down.pointerId) return
    if (!gesture && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < dragDistance)
      return
    gesture ??= store.begin(editName(grip))
    const keepAspect = typeof grip !== 'string' && grip.every(Boolean) && !event.shiftKey
    const result = boxFor(event, keepAspect)
    const follow = (other: Box): Box =>
      other === box ? result : { ...other, x: other.x + result.x - box.x, y: other.y + result.y - box.y }
    try {
      gesture.update((mash) =>
        held.reduce((next, one) => setBox(next, one, follow(one.box), frame, keepAspect), mash),
      )
      subject.showGuides(grip === 'rotate' ? undefined : guidesOf(result, lines))
    } catch {
      // The box is past what a mash may hold, so it stays where it last was.
    }
  }

  function cancel(): void {
    listening.abort()
    gesture?.cancel()
    subject.showGuides()
  }

  function release(event: PointerEvent): void {
    if (event.pointerId !== down.pointerId) return
    if (gesture) gesture.commit()
    else subject.click()
    cancel()
  }

  function escape(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return
    event.stopPropagation()
    cancel()
  }

  const options = { signal: listening.signal }
  surface.setPointerCapture(down.pointerId)
  surface.addEventListener('pointermove', move, options)
  surface.addEventListener('pointerup', release, options)
  surface.addEventListener('pointercancel', cancel, options)
  addEventListener('keydown', escape, { ...options, capture: true })
  return cancel
}
