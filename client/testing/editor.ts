import { ContextEvent } from '@lit/context'
import { fixture } from '@open-wc/testing'
import { html, render, type TemplateResult } from 'lit'
import type { ApiOptions } from '../../lib/api/options.ts'
import { createId } from '../../lib/mash/id.ts'
import type { Mash } from '../../lib/mash/types.ts'
import '../media-masher.ts'
import type { MediaMasherElement } from '../media-masher.ts'
import { editorContext, type Editor } from '../state/editor.ts'

interface Settings {
  mash?: Mash
  apiOptions?: ApiOptions[]
  /** The files of `json/phrases` to take English from. Other phrases show as their ids. */
  phrases?: string[]
  local?: boolean
}

async function english(areas: string[]) {
  const files = await Promise.all(areas.map((area) => import(`/json/phrases/${area}.json`)))
  const entries = files.flatMap((file) => Object.entries<{ en: string }>(file.default))
  return Object.fromEntries(entries.map(([id, { en }]) => [id, en]))
}

/**
 * Renders a template in a box of 900 by 500 inside a real `<media-masher>` that shows none of its own panels.
 * `element` is the template's first element, and `errors` lists the messages of `mm-error`.
 */
export async function editorFixture<Own extends Element = HTMLElement>(
  template: TemplateResult,
  { mash, apiOptions = [], phrases = [], local = false }: Settings = {},
) {
  const record = await english(['shell', ...phrases])
  const host = document.createElement('media-masher') as MediaMasherElement
  host.options = {
    element: { phrases: '', icons: '' },
    phrase: { record },
    apis: { apiOptions },
    sync: { local },
  }
  // An editor reopens the draft of the last one that had its id.
  host.id = `editor-${createId()}`
  host.style.cssText = 'width: 1280px; height: 900px'
  render(
    ['player', 'browser', 'timeline', 'inspector'].map((name) => html`<div slot=${name}></div>`),
    host,
  )
  const errors: string[] = []
  host.addEventListener('mm-error', (event) => errors.push((event as CustomEvent).detail.message))
  const ready = new Promise((resolve) => host.addEventListener('mm-ready', resolve))
  ;(await fixture('<div></div>')).append(host)
  await ready
  if (mash) await host.load(mash)

  const box = host.querySelector<HTMLElement>('[slot=browser]')
  box.style.cssText = 'position: absolute; inset: 0; z-index: 1; display: grid; grid-template: 500px / 900px'
  let editor: Editor
  box.dispatchEvent(new ContextEvent(editorContext, box, (given) => (editor = given)))
  render(template, box)
  const element = box.firstElementChild as Own & { updateComplete?: Promise<unknown> }
  await element?.updateComplete
  return { editor, element, host, errors }
}
