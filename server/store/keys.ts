// Where things are in storage. No key holds a user's own text.
import { createHash, randomBytes } from 'node:crypto'

/** Stands for any text in a file's name. */
export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32)
}

export function randomName(): string {
  return randomBytes(12).toString('hex')
}

/** Every upload gets a new folder, even under an old id, so a key's bytes never change. */
export function newUploadFolder(user: string): string {
  return `uploads/${digest(user)}/${randomName()}`
}

/** What stands for the user whose upload is in `folder`. */
export function scopeOf(folder: string): string {
  return folder.split('/')[1] ?? ''
}

export function renderFolder(id: string): string {
  return `renders/${id}`
}
