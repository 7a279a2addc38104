// Ties the viewer, the legend, the search and the panel's card together.

const byId = (id) => document.getElementById(id);
const LISTED_AT_ONCE = 30;

class App {
  constructor(data) {
    Object.assign(this, { data, measure: data.measures[0], selected: -1 });
    this.ids = Array.from(data.ids.form, (form, i) => data.ids.forms[form].join(data.ids.number[i]));
    this.startViewer();
    this.listMarks();
    const views = (this.viewer ? data.views : [{ label: "Overview" }]).map(({ label, angles }) => button(label, () => this.look(angles)));
    byId("views").append(...views, button("Key plan", () => this.showKeyPlan()));
    // Stripes need no colours of their own; on the key plan, the panels keep those of their kinds.
    data.measures.push({ ...data.measures[0], label: "Zebra", title: "Reflection lines break where the skin has a kink", legend: [], stripes: data.stripes });
    byId("measures").append(...data.measures.map((measure) => button(measure.label, () => this.colourBy(measure))));
    byId("search").addEventListener("submit", (event) => {
      event.preventDefault();
      this.search(byId("query").value);
    });
    addEventListener("keydown", (event) => event.key === "Escape" && this.select(-1));
    addEventListener("hashchange", () => this.search(location.hash.slice(1)));
    this.colourBy(this.measure);
    this.search(location.hash.slice(1));
  }

  startViewer() {
    try {
      this.viewer = new Viewer(byId("canvas"), this.data.scene);
    } catch {
      notify("This is a still picture, since WebGL 2 is off or missing in this browser. You can still look up panels by id.");
      byId("query").placeholder = "Type a panel's id";
      return;
    }
    document.body.classList.add("running");
    this.viewer.look(this.data.views[0].angles);
    attachControls(this.viewer, (panel) => this.select(panel));
  }

  look(angles) {
    byId("plan").hidden = true;
    this.viewer?.look(angles);
  }

  showKeyPlan() {
    byId("plan").hidden = false;
    if (!this.keyPlan) {
      this.keyPlan = new KeyPlan(byId("plan"), this.data, this.ids);
      attachControls(this.keyPlan, (panel) => this.select(panel));
    }
    this.keyPlan.look();
    this.paint();
  }

  listMarks() {
    for (const { label, colour, panels } of this.data.marks) {
      const chips = element("div", { className: "chips" });
      const more = button("", () => extend());
      let listed = 0;
      const extend = () => {
        more.before(...Array.from(panels.slice(listed, (listed += LISTED_AT_ONCE)), (panel) => this.chip(panel)));
        more.textContent = `${(panels.length - listed).toLocaleString("en")} more`;
        more.hidden = listed >= panels.length;
      };
      chips.append(more);
      extend();
      byId("marked").append(element("h2", {}, swatch(colour), label), chips);
      byId("marked").hidden = false;
    }
  }

  chip(panel) {
    return button(this.ids[panel], () => this.visit(panel));
  }

  search(text) {
    const wanted = text.trim().toUpperCase();
    if (!wanted) return this.select(-1);
    const panel = this.ids.findIndex((id) => id.toUpperCase() === wanted);
    if (panel >= 0) this.visit(panel);
    else byId("answer").textContent = `No panel is called “${text.trim()}”. Ids look like ${this.ids[0]} or ${this.ids.at(-1)}.`;
  }

  visit(panel) {
    this.select(panel);
    this.viewer?.visit(panel);
    this.keyPlan?.visit(panel);
  }

  select(panel) {
    this.selected = panel;
    byId("answer").textContent = "";
    byId("query").value = this.ids[panel] ?? "";
    byId("card").hidden = panel < 0;
    byId("card").replaceChildren(...(panel < 0 ? [] : cardOf(this, panel)));
    document.querySelector("aside").scrollTop = 0;
    this.paint();
  }

  colourBy(measure) {
    this.measure = measure;
    this.data.measures.forEach((each, i) => byId("measures").children[i].setAttribute("aria-pressed", each === measure));
    const notes = this.data.marks.map(({ label, colour }) => [label, colour]);
    if (this.data.scene.bare.length) notes.push(["No skin", this.data.bareColour]);
    const parts = [element("b", {}, measure.title)];
    if (measure.isScale) {
      const bar = element("div", { className: "bar" });
      bar.style.background = `linear-gradient(to right, ${measure.legend.map(([, colour]) => css(colour))})`;
      parts.push(bar, element("div", { className: "stops" }, ...measure.legend.map(([label]) => element("span", {}, label))));
    }
    const classes = [...(measure.isScale ? [] : measure.legend), ...notes];
    parts.push(element("div", { className: "classes" }, ...classes.map(([label, colour]) => element("span", {}, swatch(colour), label))));
    byId("legend").replaceChildren(...parts);
    this.paint();
  }

  paint() {
    const { measure, selected, data } = this;
    const colours = new Uint8Array(measure.colours.length + 3);
    colours.set(measure.colours);
    colours.set(data.bareColour, measure.colours.length);
    for (const { panels, colour } of data.marks) for (const panel of panels) colours.set(colour, 3 * panel);
    if (selected >= 0) {
      // The rest pales, so that the panel and its neighbours stand out in any colouring.
      const kept = neighboursOf(data.patterns, selected).map((panel) => [panel, colours.slice(3 * panel, 3 * panel + 3)]);
      for (let i = 0; i < colours.length; i++) colours[i] += 0.33 * (245 - colours[i]);
      for (const [panel, colour] of kept) colours.set(colour, 3 * panel);
      colours.set(data.selectedColour, 3 * selected);
    }
    this.viewer?.paint(colours, measure.stripes);
    this.keyPlan?.paint(colours);
  }
}

function notify(text) {
  Object.assign(byId("notice"), { textContent: text, hidden: false });
}

async function start() {
  try {
    new App(await unpack(JSON.parse(byId("data").textContent)));
  } catch (error) {
    document.body.classList.remove("running");
    notify(`This browser cannot read the model (${error.message}). Open the file in a current Chrome, Edge, Firefox or Safari.`);
  }
  document.body.classList.add("ready");
}

start();
