import { type FileJob, filesOf } from '../file-jobs.js'

/** macOS keeps the attributes of `a.pdf` in `._a.pdf` on foreign disks. */
const DOCUMENT = /^(?!\._).*\.(pdf|epub)$/is

export function documentsOf(args: string[]): FileJob[] {
  const documents = filesOf(args, (name) => DOCUMENT.test(name))
  if (documents.length === 0) throw new Error('found no PDF or EPUB file')
  return documents
}
