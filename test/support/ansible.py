"""Runs roles with real Jinja and the few features of Ansible that the tests use.

Reads a list of role folders as JSON. Prints the text that each role writes, or null if it fails.
"""
import glob, json, os, re, sys
import jinja2, yaml
from jinja2.nativetypes import NativeEnvironment

FILTERS = {
    "to_json": json.dumps,
    "to_nice_json": lambda data: json.dumps(data, indent=4),
    "to_yaml": lambda data: yaml.safe_dump(data, default_flow_style=None),
    "to_nice_yaml": lambda data, indent=4: yaml.safe_dump(data, indent=indent),
    "from_yaml": yaml.safe_load,
    "from_json": json.loads,
    "combine": lambda first, second: {**first, **second},
    "dict2items": lambda data: [{"key": key, "value": value} for key, value in data.items()],
    "flatten": lambda lists: [item for each in lists for item in each],
    "regex_replace": lambda text, old, new: re.sub(old, new, text),
}


class Role:
    def __init__(self, folder):
        self.folder = folder
        self.variables = {}
        options = {
            "trim_blocks": True,
            "keep_trailing_newline": True,
            "loader": jinja2.FileSystemLoader(f"{folder}/templates"),
        }
        self.text, self.native = jinja2.Environment(**options), NativeEnvironment(**options)
        for environment in (self.text, self.native):
            environment.filters.update(FILTERS)
            environment.globals["lookup"] = self.lookup

    def lookup(self, plugin, name):
        if plugin == "vars":
            return self.variables[name]
        if plugin == "template":
            return self.text.get_template(name).render(self.variables)
        with open(os.path.join(self.folder, "files", name)) as file:
            return file.read().rstrip()

    def load(self, pattern):
        for path in glob.glob(os.path.join(self.folder, pattern)):
            with open(path) as file:
                yield yaml.safe_load(file)

    def expand(self, value, variables):
        if isinstance(value, dict):
            return {key: self.expand(each, variables) for key, each in value.items()}
        if isinstance(value, list):
            return [self.expand(each, variables) for each in value]
        if isinstance(value, str) and "{{" in value:
            return self.native.from_string(value).render(variables)
        return value

    def define(self, variables):
        for name, value in variables.items():
            self.variables[name] = self.expand(value, self.variables)

    def run_task(self, task):
        for item in self.expand(task.get("loop", task.get("with_items", [None])), self.variables):
            variables = {**self.variables, "item": item}
            variables.update(self.expand(task.get("vars", {}), variables))
            if "set_fact" in task:
                self.define(task["set_fact"])
            elif "include_vars" in task:
                args = task["include_vars"]
                self.define({args["name"]: next(self.load(f"vars/{args['file']}"))})
            elif "copy" in task:
                yield self.text.from_string(task["copy"]["content"]).render(variables)
            else:
                yield self.text.get_template(task["template"]["src"]).render(variables)

    def run(self):
        name = os.path.basename(self.folder)
        for inventory in self.load(f"../../inventories/{name}.yml"):
            self.define(inventory["all"]["vars"])
        for plays in self.load(f"../../{name}.yml"):
            self.define(plays[0]["vars"])
        for pattern in (f"../../*_vars/{name}.yml", "defaults/main.yml", "vars/main.yml"):
            for variables in self.load(pattern):
                self.define(variables)
        tasks = next(self.load("tasks/main.yml"), [{"template": {"src": "r.yml.j2"}}])
        return "\n---\n".join(text for task in tasks for text in self.run_task(task))


def output_of(folder):
    try:
        return Role(folder).run()
    except (jinja2.TemplateError, yaml.YAMLError):
        return None


if __name__ == "__main__":
    print(json.dumps([output_of(folder) for folder in json.load(sys.stdin)]))
