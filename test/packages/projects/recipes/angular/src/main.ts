import { Component, signal } from "@angular/core";
import { bootstrapApplication } from "@angular/platform-browser";
import { probe } from "./probe";

@Component({
  selector: "app-root",
  template: `@if (seen()) {
    <p id="client">{{ seen() }}</p>
  }`,
})
class App {
  seen = signal("");

  constructor() {
    probe().then((seen) => this.seen.set(`${seen}, Zone is ${typeof (globalThis as any).Zone}`));
  }
}

bootstrapApplication(App);
