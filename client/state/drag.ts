import type { Media } from '../../lib/mash/types.ts'
import type { EffectType } from '../../lib/scene/effects.ts'
import type { TransitionType } from '../../lib/scene/transitions.ts'
import type { Editor } from './editor.ts'

/** Something that can be dragged into the mash, or added to it with `addItem`. */
export type Item =
  | { kind: 'media'; media: Media }
  | { kind: 'title' }
  | { kind: 'color'; color: string }
  | { kind: 'effect'; type: EffectType }
  | { kind: 'transition'; type: TransitionType }

export interface Point {
  clientX: number
  clientY: number
}

/** Every target hears of the whole drag, and judges for itself whether the pointer is over it. */
export interface DropTarget {
  over(item: Item, point: Point): void
  drop(item: Item, point: Point): void
  leave(): void
}

const targetsByEditor = new WeakMap<Editor, Set<DropTarget>>()

export function dropTargets(editor: Editor): Set<DropTarget> {
  const targets = targetsByEditor.get(editor) ?? new Set()
  targetsByEditor.set(editor, targets)
  return targets
}

/** The item under a pointer, and the element that shows it. */
export type ItemAt = (event: PointerEvent) => { item: Item; element: HTMLElement } | undefined

const dragDistance = 5
const holdMilliseconds = 250

function createGhost(element: HTMLElement): HTMLElement {
  const ghost = element.cloneNode(true) as HTMLElement
  const pictures = element.querySelectorAll('canvas')
  ghost.querySelectorAll('canvas').forEach((canvas, index) => {
    const picture = pictures[index]
    if (picture?.width && picture.height) canvas.getContext('2d')?.drawImage(picture, 0, 0)
  })
  ghost.inert = true
  const width = `${element.offsetWidth}px`
  Object.assign(ghost.style, { position: 'fixed', inset: '0 auto auto 0', margin: 0, opacity: 0.75, width })
  // Outside a list that a template manages, and in the top layer, where no panel clips it.
  const root = element.getRootNode()
  ;(root instanceof ShadowRoot ? root : document.body).append(ghost)
  ghost.popover = 'manual'
  ghost.showPopover?.()
  return ghost
}

/**
 * Lets the items inside `list` be dragged to the editor's drop targets, and returns the function that ends this.
 * A finger holds an item for a moment first, so that a swipe still scrolls the list.
 */
export function attachDragSource(list: HTMLElement, editor: Editor, itemAt: ItemAt): () => void {
  const attached = new AbortController()
  let ghost: HTMLElement | undefined
  let endDrag: (() => void) | undefined

  const press = (down: PointerEvent): void => {
    const found = down.button === 0 && down.isPrimary ? itemAt(down) : undefined
    if (!found) return
    endDrag?.()
    const targets = dropTargets(editor)
    const pressed = new AbortController()
    const listening = { signal: pressed.signal, capture: true }
    const follow = (point: Point): void => {
      ghost ??= createGhost(found.element)
      ghost.style.translate = `${point.clientX + 8}px ${point.clientY + 8}px`
      for (const target of targets) target.over(found.item, point)
    }
    const touch = down.pointerType === 'touch'
    const hold = touch ? setTimeout(follow, holdMilliseconds, down) : undefined
    const end = (endDrag = (): void => {
      clearTimeout(hold)
      pressed.abort()
      ghost?.remove()
      ghost = endDrag = undefined
      for (const target of targets) target.leave()
    })
    const move = (event: PointerEvent): void => {
      if (event.pointerId !== down.pointerId) return
      const far = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > dragDistance
      if (ghost || (far && !touch)) follow(event)
    }
    const release = (event: PointerEvent): void => {
      if (event.pointerId !== down.pointerId) return
      if (ghost) for (const target of targets) target.drop(found.item, event)
      end()
    }
    const escape = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape') return
      event.stopPropagation()
      end()
    }
    window.addEventListener('pointermove', move, listening)
    window.addEventListener('pointerup', release, listening)
    window.addEventListener('pointercancel', end, listening)
    window.addEventListener('keydown', escape, listening)
  }
  const keepFromBrowser = (event: Event): void => {
    if (event.type === 'dragstart' || event.type === 'selectstart' ? endDrag : ghost) event.preventDefault()
  }
  list.addEventListener('pointerdown', press, { signal: attached.signal })
  for (const type of ['touchmove', 'contextmenu', 'dragstart', 'selectstart'])
    list.addEventListener(type, keepFromBrowser, { signal: attached.signal, passive: false })
  return () => {
    endDrag?.()
    attached.abort()
  }
}
