// Building blocks of the page. Strings only ever become text nodes.

const css = (colour) => `rgb(${colour.join(" ")})`;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function button(label, onclick) {
  return element("button", { type: "button", onclick }, label);
}

function swatch(colour) {
  const made = element("i", { className: "swatch" });
  made.style.background = css(colour);
  return made;
}
