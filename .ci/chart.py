"""The part of .ci/containers that checks the Helm chart, with no Kubernetes.

It lints and renders the chart, and holds the objects to each other. Then it acts out the rendered pods on the image's
files, as a kubelet would: volumes, init containers, variables, arguments and probes.
"""
import os
import re
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent
CHART = ROOT / "docker/helm"
EVERY_OPTION = ["--values", ROOT / ".ci/chart-values.yaml"]
LEAST = ["--set", "settings.bootstrap-servers=kafka:9092,httpToken.name=http"]
# What the user has made beforehand.
SECRETS = {
    "http": {"token": "0123456789abcdef"},
    "kafka": {"prefix": "chart.", "jaas": 'org.apache.kafka.common.security.plain.PlainLoginModule required password="a";'},
}
CONFIG_MAPS = {"schemas": {"any.json": '{"$id": "https://club.example/any"}'}}
# Values that the chart must refuse, and a word of each complaint.
REFUSED = {
    "settings.bootstrap-servers=": "bootstrap-servers",
    "httpToken.name=": "httpToken.name",
    "settings.http-token=0123456789abcdef": "httpToken",
    "settings.http-verify-token=0123456789abcdef": "secretSettings",
    "settings.http-tls-certificate=tls.crt,monitoring.enabled=true": "monitoring.tlsConfig",
    "settings.kafka.ssl.keystore.password=a": "secretSettings",
    'resolver.enabled=true,resolver.settings.kafka.sasl.jaas.config=A required password="a";': "secretSettings",
    "settings.proxy=http://user:password@proxy": "secretSettings",
    "trustPolicy=": "trustPolicy",
    "replica=3": "replica",
}


def require(condition, complaint):
    if not condition:
        sys.exit(f"docker/helm: {complaint}")


def helm(*arguments):
    return subprocess.run(["helm", *arguments], capture_output=True, text=True)


def render(*values):
    """The objects by kind and name. The release's name makes a Service whose variables would pass for settings."""
    for command in (["lint", "--strict"], ["template", "didstream"]):
        done = helm(*command, CHART, *values)
        require(done.returncode == 0, done.stdout + done.stderr)
    return {(each["kind"], each["metadata"]["name"]): each for each in yaml.safe_load_all(done.stdout) if each}


def of_kind(objects, *kinds):
    return [each for (kind, _), each in objects.items() if kind in kinds]


def selected(labels, candidates):
    return [each for each in candidates if labels.items() <= each["metadata"]["labels"].items()]


def check_objects(objects):
    workloads = of_kind(objects, "StatefulSet", "Deployment")
    pods = [workload["spec"]["template"] for workload in workloads]
    for workload, pod in zip(workloads, pods):
        name = workload["metadata"]["name"]
        for labels in (
            workload["spec"]["selector"]["matchLabels"],
            objects["Service", name]["spec"]["selector"],
            objects["PodDisruptionBudget", name]["spec"]["selector"]["matchLabels"],
        ):
            require(selected(labels, pods) == [pod], f"a selector of {name} does not pick its pods alone")
        require(("ServiceAccount", pod["spec"]["serviceAccountName"]) in objects, f"{name} has no service account")
        require(pod["spec"]["securityContext"]["runAsNonRoot"], f"{name} may run as root")
        for container in pod["spec"].get("initContainers", []) + pod["spec"]["containers"]:
            require(container["securityContext"]["readOnlyRootFilesystem"], f"{name} can write to its image")
    require(not of_kind(objects, "Secret"), "the chart makes a Secret")


def check_monitoring(objects):
    (monitor,), (rules,) = of_kind(objects, "ServiceMonitor"), of_kind(objects, "PrometheusRule")
    services = of_kind(objects, "Service")
    require(selected(monitor["spec"]["selector"]["matchLabels"], services) == services, "a Service is not scraped")
    (endpoint,) = monitor["spec"]["endpoints"]
    require(all(each["spec"]["ports"][0]["name"] == endpoint["port"] for each in services), "no such port to scrape")
    (job,) = [rule["replacement"] for rule in endpoint["relabelings"] if rule["targetLabel"] == "job"]
    source = (ROOT / "docker/prometheus/alerts.yml").read_text().replace('job="didstream"', f'job="{job}"')
    require(rules["spec"] == yaml.safe_load(source), "the alert rules are not those of docker/prometheus")


def check():
    version = re.search(r"<version>(.*?)<", (ROOT / "pom.xml").read_text())[1]
    require(yaml.safe_load((CHART / "Chart.yaml").read_text())["appVersion"] == version, f"appVersion is not {version}")
    least = render(*LEAST)
    check_objects(least)
    require(not of_kind(least, "Deployment", "ServiceMonitor"), "an option is on by default")
    render(*LEAST, "--set-literal", 'settings.kafka.sasl.jaas.config=A required password="${file:/a:b}";')
    tls = render(*LEAST, "--set", "settings.http-tls-certificate=tls.crt,monitoring.enabled=true,monitoring.tlsConfig.serverName=a")
    (endpoint,) = tls["ServiceMonitor", "didstream"]["spec"]["endpoints"]
    require((endpoint.get("scheme"), endpoint.get("tlsConfig")) == ("https", {"serverName": "a"}), "TLS is scraped in the clear")
    for values, word in REFUSED.items():
        done = helm("template", CHART, *LEAST, "--set", values)
        require(done.returncode != 0 and word in done.stderr, f"{values} is not refused for {word}: {done.stderr}")


class Pod:
    """A workload's pod, with its volumes in a folder of the image's scratch root."""

    def __init__(self, workload, objects, image, port):
        self.name, self.image, self.port = workload["metadata"]["name"], image, port
        self.spec = workload["spec"]["template"]["spec"]
        (self.container,) = self.spec["containers"]
        self.mounts = {mount["name"]: mount["mountPath"] for mount in self.container["volumeMounts"]}
        claims = [{"name": claim["metadata"]["name"]} for claim in workload["spec"].get("volumeClaimTemplates", [])]
        volumes = {volume["name"]: volume for volume in self.spec["volumes"] + claims}
        require(volumes.keys() == self.mounts.keys(), f"{self.name} does not mount its volumes")
        for name, volume in volumes.items():
            self.folder(name).mkdir(parents=True)
            if "configMap" in volume:
                source = volume["configMap"]["name"]
                self.project(name, CONFIG_MAPS.get(source) or objects["ConfigMap", source]["data"])
            elif image.user:
                os.chown(self.folder(name), 0, self.spec["securityContext"]["fsGroup"])
                self.folder(name).chmod(0o2775)

    def mounted(self, text):
        """Moves the paths that lie in a volume. The image then moves all paths under its root."""
        paths = "|".join(map(re.escape, self.mounts.values()))
        return re.sub(rf"(?<!\S)(?=({paths})(/|\s|$))", f"/pods/{self.name}", text)

    def path(self, text):
        return self.image.inside(self.mounted(text))

    def folder(self, volume):
        return Path(self.path(self.mounts[volume]))

    def project(self, volume, files):
        """Writes a ConfigMap as the kubelet does: links through ..data, which it swaps for an update."""
        folder = self.folder(volume)
        version = folder / f"..{time.monotonic_ns()}"
        version.mkdir()
        for name, text in files.items():
            (version / name).write_text(self.path(text))
            if not (folder / name).is_symlink():
                (folder / name).symlink_to(f"..data/{name}")
        (folder / "..new").symlink_to(version.name)
        (folder / "..new").replace(folder / "..data")

    def variables(self, of_image):
        def value(variable):
            secret = variable.get("valueFrom", {}).get("secretKeyRef")
            return SECRETS[secret["name"]][secret["key"]] if secret else variable["value"]

        links = {"DIDSTREAM_SERVICE_PORT": "8080"} if self.spec.get("enableServiceLinks", True) else {}
        variables = of_image | links | {variable["name"]: value(variable) for variable in self.container["env"]}
        (port,) = self.container["ports"]
        require(str(port["containerPort"]) == variables["DIDSTREAM_HTTP_PORT"], f"{self.name} has the wrong port")
        variables["JAVA_OPTS"] += f" -Djava.io.tmpdir={self.folder('tmp')}"
        return {name: self.mounted(text) for name, text in variables.items()} | {"DIDSTREAM_HTTP_PORT": self.port}

    def start(self, entry, of_image):
        for init in self.spec["initContainers"]:
            subprocess.run([self.path(word) for word in init["command"]], check=True, **self.image.user)
        return self.image.start(entry + self.container["args"], self.variables(of_image))

    def url(self, path):
        return f"http://127.0.0.1:{self.port}{path}"


def act_out(image, entry, of_image, broker, free_port, status_of, ends_with_us):
    objects = render(*EVERY_OPTION, "--set", f"settings.bootstrap-servers={broker}")
    check_objects(objects)
    check_monitoring(objects)
    # The plugins' image. The program refuses to start if no jar arrives.
    Path(image.inside("/plugins")).mkdir()
    with zipfile.ZipFile(image.inside("/plugins/club.jar"), "w") as jar:
        jar.writestr("club.txt", "")

    def wait_for(condition, what):
        deadline = time.monotonic() + 180
        while not condition():
            require(all(each.poll() is None for each in processes) and time.monotonic() < deadline, f"{what} never came")
            time.sleep(0.2)

    pods = [Pod(objects[key], objects, image, free_port()) for key in (("StatefulSet", "didstream"), ("Deployment", "didstream-resolver"))]
    pipeline = pods[0]
    processes = [ends_with_us(pod.start(entry, of_image)) for pod in pods]
    (endpoint,) = objects["ServiceMonitor", "didstream"]["spec"]["endpoints"]
    token = endpoint["authorization"]["credentials"]
    # Probes and scrapes name the pod by its address.
    from_cluster = {"Host": "10.0.0.1:8080"}
    scraping = from_cluster | {"Authorization": "Bearer " + SECRETS[token["name"]][token["key"]]}
    for pod in pods:
        for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
            asked = pod.container[probe]["httpGet"]
            require(asked["port"] == pod.container["ports"][0]["name"], f"the {probe} has no such port")
            wait_for(lambda: status_of(pod.url(asked["path"]), from_cluster) == 200, f"the {probe} of {pod.name}")
        require(status_of(pod.url(endpoint["path"]), scraping) == 200, f"Prometheus would be refused by {pod.name}")
    require(any(pipeline.folder("data").iterdir()), "the state is not on the volume")

    def verdict():
        return image.run(entry + ["send", "-"], pipeline.variables(of_image), (ROOT / "examples/login.jwt").read_text())[1]

    said = verdict()
    require('"untrusted_issuer"' in said and '"chart.tokens"' in said, f"the policy or a secret setting is not in force: {said}")
    pipeline.project("policy", {"policy.json": '{"issuers": [{"method": "key"}]}'})
    wait_for(lambda: '"status":"valid"' in verdict(), "a verdict under the changed policy")

    for process in processes:
        process.terminate()
    for pod, process in zip(pods, processes):
        require(process.wait(pod.spec["terminationGracePeriodSeconds"]) == 0, f"{pod.name} does not stop cleanly")
