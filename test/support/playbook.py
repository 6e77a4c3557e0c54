"""Deploys repositories with real Jinja and the features of Ansible and Salt that the tests use.

Reads a list of folders as JSON. Each has Ansible's `site.yml` or Salt's `salt/prometheus/init.sls`.
Prints the texts that each folder deploys, or null if a template fails.
"""
import base64, glob, json, os, re, sys
import jinja2, yaml
from ansible import FILTERS

LONE_EXPRESSION = re.compile(r"\{\{((?:(?!\}\}).)*)\}\}\s*", re.S)


def read(path):
    with open(path) as file:
        return file.read()


def load_all(pattern):
    """Merges the YAML files that match the pattern."""
    paths = sorted(glob.glob(pattern, recursive=True))
    return {name: value for path in paths for name, value in yaml.safe_load(read(path)).items()}


def environment_in(folders, **options):
    loader = jinja2.FileSystemLoader(folders)
    environment = jinja2.Environment(
        loader=loader, keep_trailing_newline=True, extensions=["jinja2.ext.do"], **options
    )
    environment.filters.update(FILTERS, b64decode=lambda text: base64.b64decode(text).decode())
    environment.filters["extract"] = lambda key, container, field: container[key][field]
    return environment


class Play:
    def __init__(self, root):
        self.root = root
        self.folders = [*glob.glob(f"{root}/roles/*"), root]
        templates = [f"{each}/templates" for each in self.folders]
        self.jinja = environment_in([*templates, root], trim_blocks=True)
        self.variables = self.jinja.globals
        self.variables.update(lookup=self.lookup, playbook_dir=root, inventory_hostname="mon1")
        self.variables["hostvars"] = {"mon1": self.variables}

    def find(self, kind, name):
        patterns = [os.path.join(each, sub, name) for each in self.folders for sub in (kind, "")]
        return next(paths for paths in map(glob.glob, patterns) if paths)

    def lookup(self, plugin, name):
        if plugin.endswith("merge_variables"):
            lists = [value for key, value in self.variables.items() if re.search(name, key)]
            return FILTERS["flatten"](lists)
        if plugin.endswith("template"):
            return self.jinja.get_template(name).render()
        return read(self.find("files", name)[0]).rstrip()

    def expand(self, value):
        if isinstance(value, dict):
            return {key: self.expand(each) for key, each in value.items()}
        if isinstance(value, list):
            return [self.expand(each) for each in value]
        if not isinstance(value, str):
            return value
        if lone := LONE_EXPRESSION.fullmatch(value):
            return self.jinja.compile_expression(lone[1])(self.variables)
        return self.jinja.from_string(value).render()

    def define(self, variables):
        for name, value in variables.items():
            self.variables[name] = self.expand(value)
        return {name: self.variables[name] for name in variables}

    def items_of(self, task):
        if "with_fileglob" in task:
            return sorted(self.find("files", task["with_fileglob"]))
        if "with_dict" in task:
            return FILTERS["dict2items"](self.expand(task["with_dict"]))
        return self.expand(task.get("loop", [None]))

    def run_tasks(self, tasks):
        for task in tasks:
            task = {key.removeprefix("ansible.builtin."): value for key, value in task.items()}
            results = []
            for item in self.items_of(task):
                self.variables[task.get("loop_control", {}).get("loop_var", "item")] = item
                self.define(task.get("vars", {}))
                results.append((yield from self.run_task(task)))
            if "register" in task:
                self.variables[task["register"]] = {**results[0], "results": results}

    def run_task(self, task):
        """Yields the texts that the task deploys, and returns the result for `register`."""
        if "set_fact" in task:
            return {"ansible_facts": self.define(task["set_fact"])}
        elif "include_vars" in task:
            path = self.find("vars", self.expand(task["include_vars"]))[0]
            return {"ansible_facts": self.define(load_all(path))}
        elif "slurp" in task:
            return {"content": base64.b64encode(read(self.expand(task["slurp"]["src"])).encode())}
        elif "include_tasks" in task:
            included = read(self.find("tasks", task["include_tasks"])[0])
            yield from self.run_tasks(yaml.safe_load(included))
        elif "template" in task:
            yield self.lookup("template", task["template"]["src"])
        elif "blockinfile" in task:
            yield self.expand(task["blockinfile"]["block"])
        elif "content" in task["copy"]:
            yield self.expand(task["copy"]["content"])
        else:
            yield self.lookup("file", self.expand(task["copy"]["src"]))

    def run(self):
        [play] = yaml.safe_load(read(f"{self.root}/site.yml"))
        for pattern in ("roles/*/defaults/*", "**/group_vars/**/*.yml", "**/host_vars/*.yml"):
            self.define(load_all(f"{self.root}/{pattern}"))
        for name in play.get("vars_files", []):
            self.define(load_all(f"{self.root}/{name}"))
        for role in play.get("roles", []):
            self.define(role.get("vars", role))
            tasks = read(f"{self.root}/roles/{role['role']}/tasks/main.yml")
            yield from self.run_tasks(yaml.safe_load(tasks))
        yield from self.run_tasks(play.get("tasks", []))


def apply_salt_state(root):
    [pillar_file] = glob.glob(f"{root}/pillar/*")
    pillar = yaml.safe_load(jinja2.Template(read(pillar_file)).render())

    def pillar_get(path, default=None):
        value = pillar
        for key in path.split(":"):
            value = value.get(key, default)
        return value

    jinja = environment_in(f"{root}/salt")
    jinja.filters["yaml"] = lambda data, flow=True: yaml.safe_dump(data, default_flow_style=flow).strip()
    jinja.filters["json"] = json.dumps
    jinja.globals.update(pillar=pillar, tpldir="prometheus")
    jinja.globals["salt"] = {"pillar.get": pillar_get, "config.get": pillar_get}
    for state in yaml.safe_load(jinja.get_template("prometheus/init.sls").render()).values():
        args = {key: value for arg in state["file.managed"] for key, value in arg.items()}
        if "contents" in args:
            yield args["contents"]
        else:
            template = jinja.get_template(args["source"].removeprefix("salt://"))
            yield template.render(args.get("context", {}))


def deploy(root):
    try:
        is_ansible = os.path.exists(f"{root}/site.yml")
        return list(Play(root).run() if is_ansible else apply_salt_state(root))
    except (jinja2.TemplateError, yaml.YAMLError) as error:
        print(root, error, file=sys.stderr)
        return None


print(json.dumps([deploy(root) for root in json.load(sys.stdin)]))
