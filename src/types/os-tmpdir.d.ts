declare module 'os-tmpdir' {
  export default function osTmpdir(): string;
}
