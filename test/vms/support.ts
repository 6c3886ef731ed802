export function write(vms, spec, data, ...options) {
  const file = vms.vmsopen(`>${spec}`, ...options);
  file.write(data);
  file.close();
  return file.name;
}

export function read(vms, spec) {
  const file = vms.vmsopen(spec);
  const text = file.readText();
  file.close();
  return text;
}
