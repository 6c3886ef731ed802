/** The methods of Perl's File::Spec for one system's syntax. They work on text alone, and are bound. */
export interface FileSpecMethods {
  canonpath(path: string): string;
  catdir(...directories: string[]): string;
  catfile(...parts: string[]): string;
  join(...parts: string[]): string;
  curdir(): string;
  updir(): string;
  rootdir(): string;
  devnull(): string;
  tmpdir(): string;
  path(): string[];
  case_tolerant(): boolean;
  file_name_is_absolute(path: string): boolean;
  no_upwards(...names: string[]): string[];
  splitpath(path: string, noFile?: boolean): [volume: string, directories: string, file: string];
  splitdir(directories: string): string[];
  catpath(volume: string, directories: string, file: string): string;
  abs2rel(path: string, base?: string): string;
  rel2abs(path: string, base?: string): string;
}
