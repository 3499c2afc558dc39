import { html, type TemplateResult } from 'lit'
import '../browser/browser.ts'
import '../inspector/inspector.ts'
import '../player/player.ts'
import type { Editor } from '../state/editor.ts'
import '../timeline/timeline.ts'
import type { Panel } from './panel.ts'
import { targetsIn, type PanelName } from './targets.ts'

const order: PanelName[] = ['browser', 'player', 'timeline', 'inspector']

/** Panels hold on to a playback, so each playback has its own. */
const made = new WeakMap<object, Partial<Record<PanelName, Panel>>>()

function renderPanel(editor: Editor, name: PanelName, slotted: readonly string[]): unknown {
  if (slotted.includes(name)) return html`<div part=${name}><slot name=${name}></slot></div>`
  const panels = made.get(editor.playback) ?? {}
  made.set(editor.playback, panels)
  const panel = (panels[name] ??= document.createElement(`mm-${name}`) as Panel)
  const own = targetsIn(name)
  const forwarded = own.filter((target) => slotted.includes(target))
  panel.part.value = name
  panel.setAttribute('exportparts', own.join())
  if (forwarded.join() !== panel.slotted.join()) {
    panel.slotted = forwarded
    panel.replaceChildren(
      ...forwarded.map((name) => Object.assign(document.createElement('slot'), { name, slot: name })),
    )
  }
  return panel
}

export function renderFrame(editor: Editor, slotted: readonly string[], notices: Element): TemplateResult {
  return html`<div class="panels">${order.map((name) => renderPanel(editor, name, slotted))}</div>
    ${notices}`
}
