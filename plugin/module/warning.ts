/** What the plugin tells a user through the bundler. */
export interface Warning {
  code: string;
  message: string;
  /** The files that must all be rewritten for it to be needless. Unknown, that means every file. */
  files?: string[];
}
