/**
 * Computes the full ISCC of an image, a document, audio or a video.
 *
 * @module iscc-kit/media
 */

export { codeImage, type ImageCodeResult } from '../media/image.js'
export { codeIscc, type FileCodeResult } from '../media/iscc.js'
export { codeMeta, type FileMetaResult } from '../media/meta.js'
export type {
  DocumentOptions,
  FileCodeOptions,
  FileMetaOptions,
  ImageOptions,
  RecordingOptions,
} from '../media/options.js'
export { codeAudio, codeVideo, type RecordingCodeResult } from '../media/recording/recording.js'
export {
  softBinding,
  type SoftBinding,
  type SoftBindingAssertion,
  type SoftBindingOptions,
} from '../media/soft-binding.js'
export type { MediaSource } from '../media/source.js'
export { codeText, type DocumentCodeResult, type TextFeatures } from '../media/text.js'
export type { View, ViewName } from '../media/views.js'
