/**
 * Keeps a textarea true to an editor without writing the whole post at every key. The function that is returned
 * announces an edit; its `write` is called only when a script reads the textarea's value or its form is gathered.
 * So read neither on every `input`.
 */
export function lazyText(textarea: HTMLTextAreaElement): (write: () => string) => void {
  const native = HTMLTextAreaElement.prototype;
  let owed: (() => string) | undefined;
  Object.defineProperty(textarea, "value", {
    configurable: true,
    get() {
      if (owed) textarea.value = owed();
      return Reflect.get(native, "value", textarea);
    },
    set(text: string) {
      owed = undefined;
      Reflect.set(native, "value", text, textarea);
    },
  });
  // The browser gathers a form without asking `value`, both to submit it and for `new FormData`.
  textarea.form?.addEventListener("formdata", ({ formData }) => formData.set(textarea.name, textarea.value));
  return (write) => {
    owed = write;
    textarea.dispatchEvent(new Event("input", { bubbles: true }));
  };
}
