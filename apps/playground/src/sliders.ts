import { element, showFault } from "./dom";
import { type Parameter, parameterAt } from "./state";

const STEPS = 400;

/** A slider and a box for one parameter, which they change in place. A value typed beyond the slider moves its range. */
export function parameterRow(parameter: Parameter, onChange: () => void): HTMLElement {
  const { name } = parameter;
  const slider = element("input", { type: "range", min: "0", max: String(STEPS), ariaLabel: name });
  const box = element("input", { value: String(parameter.value), ariaLabel: `value of ${name}`, spellcheck: false });
  const placeSlider = (): void => {
    const { value, min, max } = parameter;
    slider.valueAsNumber = Math.round((STEPS * (value - min)) / (max - min)) || 0;
    slider.ariaValueText = String(value);
  };
  slider.oninput = () => {
    const { min, max } = parameter;
    parameter.value = Number((min + ((max - min) * slider.valueAsNumber) / STEPS).toPrecision(6));
    box.value = slider.ariaValueText = String(parameter.value);
    onChange();
  };
  box.oninput = () => {
    const value = Number(box.value);
    if (box.value.trim() === "" || !Number.isFinite(value)) return showFault(box, `${name} must be a number`);
    const fits =
      value >= parameter.min && value <= parameter.max && Math.abs(value) >= (parameter.max - parameter.min) / 50;
    Object.assign(parameter, fits || value === 0 ? { value } : parameterAt(name, value));
    placeSlider();
    onChange();
  };
  placeSlider();
  return element("div", { className: "parameter" }, element("span", {}, name), slider, box);
}
