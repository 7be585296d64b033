// The standard library's types leave this out, as not every engine has it.
interface ErrorConstructor {
  stackTraceLimit: number;
}
