/** A field that turns what is typed into tags, and says "Saved" for two seconds after each. */
export class TagInput extends HTMLElement {
  connectedCallback(): void {
    this.innerHTML = `
      <ul style="display: flex; gap: 8px; padding: 0; list-style: none"></ul>
      <label>Tag <input></label> <button>Add</button>
      <p role="status"></p>`;
    this.querySelector("button")!.onclick = () => this.#add();
    this.querySelector("input")!.onkeydown = ({ key }) => void (key === "Enter" && this.#add());
  }

  #add(): void {
    const [input, status] = [this.querySelector("input")!, this.querySelector("p")!];
    const tag = Object.assign(document.createElement("li"), { textContent: input.value });
    this.querySelector("ul")!.append(tag);
    input.value = "";
    status.textContent = "Saved";
    setTimeout(() => status.textContent = "", 2000);
  }
}

customElements.define("tag-input", TagInput);
