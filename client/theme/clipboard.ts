/** Pages on plain HTTP have no `navigator.clipboard`, and frames may be refused it. */
export async function copyText(text: string, near: ParentNode): Promise<void> {
  try {
    await navigator.clipboard.writeText(text)
  } catch (error) {
    const focused = near.querySelector<HTMLElement>(':focus')
    const area = Object.assign(document.createElement('textarea'), {
      value: text,
      className: 'visually-hidden',
    })
    near.append(area)
    area.select()
    const copied = document.execCommand('copy')
    area.remove()
    focused?.focus()
    if (!copied) throw error
  }
}
