import { expect, oneEvent } from '@open-wc/testing'
import { html } from 'lit'
import { editorFixture } from '../testing/editor.ts'
import type { Button } from './button.ts'
import './dialog.ts'
import type { Dialog } from './dialog.ts'

const dot = '<svg viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>'

describe('mm-button', () => {
  it('shows its text until it has an icon, and keeps its name', async () => {
    const { element, host, editor } = await editorFixture<Button>(
      html`<mm-button name="cancel" keys="Esc"></mm-button>`,
    )
    const inner = element.shadowRoot.querySelector('button')
    expect(inner.textContent.trim()).to.equal('Cancel')

    const reworded = new Promise<void>((resolve) => editor.wording.subscribe(resolve))
    host.options.icon.record = { cancel: dot }
    host.icons = ''
    await reworded
    await element.updateComplete
    expect([inner.textContent.trim(), inner.ariaLabel, inner.title]).to.eql(['', 'Cancel', 'Cancel (Esc)'])
    await expect(element).to.be.accessible()
  })

  it('is a toggle only when told whether it is pressed, and ignores clicks while disabled', async () => {
    let clicks = 0
    const { element } = await editorFixture<Button>(
      html`<mm-button name="cancel" @click=${() => clicks++}></mm-button>`,
    )
    const inner = element.shadowRoot.querySelector('button')
    expect(inner.ariaPressed).to.equal(null)
    inner.click()
    Object.assign(element, { pressed: false, disabled: true })
    await element.updateComplete
    element.click()
    expect([inner.ariaPressed, clicks]).to.eql(['false', 1])
  })
})

describe('mm-dialog', () => {
  it('is modal, has a footer only for actions, and says when it closes', async () => {
    const { element } = await editorFixture<Dialog>(
      html`<mm-dialog heading="Sure?" open><p>Text</p></mm-dialog>`,
    )
    const dialog = element.shadowRoot.querySelector('dialog')
    const footer = dialog.lastElementChild
    expect([dialog.matches(':modal'), footer.checkVisibility()]).to.eql([true, false])
    element.insertAdjacentHTML('beforeend', '<button slot="footer">Yes</button>')
    await oneEvent(footer, 'slotchange')
    await element.updateComplete
    expect(footer.checkVisibility()).to.be.true
    await expect(element).to.be.accessible()

    dialog.querySelector('mm-button').click()
    await oneEvent(element, 'close')
    expect([element.open, dialog.open]).to.eql([false, false])
  })
})

describe('notices', () => {
  it('show the last three different ones, and speak a repeated announcement', async () => {
    const { editor, host, errors } = await editorFixture(html`<p></p>`)
    const notices = host.shadowRoot.querySelector<Button>('mm-notices')
    for (const text of ['one', 'two', '<b>three</b>', 'two']) editor.report(new Error(text))
    editor.notify('four')
    const spoken = []
    for (let time = 0; time < 2; time++) {
      editor.announce('Split')
      await notices.updateComplete
      spoken.push(notices.shadowRoot.querySelector('[aria-live]').textContent)
    }
    const texts = (role: string) =>
      [...notices.shadowRoot.querySelectorAll(`[role=${role}] span`)].map((span) => span.textContent)
    expect([texts('alert'), texts('status'), errors.length]).to.eql([['<b>three</b>', 'two'], ['four'], 4])
    expect(spoken[0]).not.to.equal(spoken[1])
    await expect(notices).to.be.accessible()
  })
})
