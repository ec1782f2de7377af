// `npm run build` compiles kernel/ into this module: WebAssembly binaries, in base64.
export declare const scanKernel: string;
export declare const rowsKernel: string;
export declare const siphashKernel: string;
