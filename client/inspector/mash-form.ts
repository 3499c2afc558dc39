import { html, type TemplateResult } from 'lit'
import type * as MashEdits from '../../lib/edit/mash.ts'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { define } from '../shell/define.ts'
import type { Operation } from '../state/store.ts'
import { colorField, numberField, selectField, textField, type Choice } from './fields.ts'
import { Form } from './form.ts'

const sizes: Choice[] = [
  ['1920×1080', '16:9 · 1080p'],
  ['1280×720', '16:9 · 720p'],
  ['3840×2160', '16:9 · 4K'],
  ['1080×1920', '9:16'],
  ['1080×1080', '1:1'],
  ['1080×1350', '4:5'],
  ['1440×1080', '4:3'],
  ['2560×1080', '21:9'],
]
const rates = [23.976, 24, 25, 29.97, 30, 50, 59.94, 60].map((rate): Choice => [`${rate}`, `${rate}`])

// They bring validation with them, which is a fifth of the empty editor's size.
let edits: typeof MashEdits | undefined
let loading: Promise<unknown> | undefined

const change =
  (fields: MashEdits.MashChange): Operation =>
  (mash) =>
    edits?.changeMash(mash, fields) ?? mash

function setSize(size: string): Operation {
  const [width, height] = size.split('×').map(Number)
  return change({ width, height })
}

/** The mash's own settings. */
export class MashForm extends Form {
  protected readonly editName = 'changeMash'

  protected override connected(): void {
    super.connected()
    this.onpointerenter = () => this.whenReady(() => {})
    const { store } = this.editor
    this.watch(store, () =>
      (['label', 'width', 'height', 'fps', 'color'] as const).map((key) => store.mash[key]),
    )
  }

  protected override whenReady(act: () => void): void {
    if (edits) return act()
    loading ??= import('../../lib/edit/mash.ts').then((loaded) => (edits = loaded))
    loading.then(act, (error: unknown) => {
      loading = undefined
      this.editor.report(error)
    })
  }

  private startCaptions(): void {
    import('./clip/captions.ts')
      .then(({ startCaptions }) => startCaptions(this.editor))
      .catch(this.editor.report)
  }

  protected override render(): TemplateResult {
    const { label, width, height, fps, color } = this.editor.store.mash
    const side = { min: 1, max: defaultLimits.side, whole: true, unit: 'px' }
    return html`${[
        textField(
          this,
          { label: 'name', value: label, set: (label) => change({ label }) },
          this.phrase('untitled'),
        ),
        selectField(this, { label: 'frameSize', value: `${width}×${height}`, set: setSize }, sizes),
        numberField(this, { label: 'width', value: width, set: (width) => change({ width }), ...side }),
        numberField(this, { label: 'height', value: height, set: (height) => change({ height }), ...side }),
        selectField(
          this,
          { label: 'frameRate', value: `${fps}`, set: (fps) => change({ fps: +fps }) },
          rates,
        ),
        colorField(this, { label: 'background', value: color, set: (color) => change({ color }) }),
      ]}
      <mm-button name="addCaptions" labelled @click=${this.startCaptions}></mm-button>
      <p class="muted">${this.phrase('selectToEdit')}</p>`
  }
}

define('mm-mash-form', MashForm)
