/** This pattern matches `host:port` or `[host]:port`, where the port may be empty. */
const HOST_AND_PORT = /^(?:\[(?<bracketed>[^[\]]*)\]|(?<plain>[^[\]:]*)):(?<port>[^[\]:]*)$/;

function split(address: string): { host: string; port: string } {
  const { bracketed, plain, port = "" } = HOST_AND_PORT.exec(address)?.groups ?? {};
  return { host: bracketed ?? plain ?? address, port };
}

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const IPV4 = new RegExp(String.raw`^(?:${OCTET}\.){3}${OCTET}$`);

const isIpAddress = (host: string): boolean =>
  IPV4.test(host) || (host.includes(":") && URL.canParse(`http://[${host.replace(/%.+/, "")}]`));

export const stripPort = (address: string): string => split(address).host;

export function stripDomain(address: string): string {
  const { host, port } = split(address);
  if (isIpAddress(host)) return address;
  const [name = ""] = host.split(".");
  if (port === "") return name;
  return name.includes(":") ? `[${name}]:${port}` : `${name}:${port}`;
}
