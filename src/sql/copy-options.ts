/** How the data of a COPY is written. */
export interface CopyOptions {
  format: 'text' | 'csv' | 'binary';
  delimiter: string;
  nullText: string;
  quote: string;
  escape: string;
  header: boolean;
}
