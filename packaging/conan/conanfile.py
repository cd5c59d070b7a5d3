import os
import re

from conan import ConanFile
from conan.tools.build import check_min_cppstd
from conan.tools.files import copy, load
from conan.tools.layout import basic_layout

required_conan_version = ">=2.0"


class TruemulConan(ConanFile):
    name = "truemul"
    description = "Multiplies exactly as specified: integers, floats, decimals and intervals"
    license = "MIT"
    topics = ("arithmetic", "decimal", "overflow", "simd", "header-only")
    package_type = "header-library"
    settings = "os", "arch", "compiler", "build_type"
    no_copy_source = True

    @property
    def _checkout(self) -> str:
        return os.path.join(self.recipe_folder, "..", "..")

    def set_version(self) -> None:
        header = load(self, os.path.join(self._checkout, "include", "truemul", "version.hpp"))
        self.version = ".".join(re.findall(r"define TRUEMUL_VERSION_\w+ (\d+)", header))

    def export_sources(self) -> None:
        for pattern in ("LICENSE", "include/*", "packaging/truemul_printers.py"):
            copy(self, pattern, self._checkout, self.export_sources_folder)

    def layout(self) -> None:
        basic_layout(self)

    def package_id(self) -> None:
        self.info.clear()

    def validate(self) -> None:
        check_min_cppstd(self, 20)

    def package(self) -> None:
        copy(self, "LICENSE", self.source_folder, os.path.join(self.package_folder, "licenses"))
        copy(self, "include/*", self.source_folder, self.package_folder)
        shared = os.path.join(self.package_folder, "share", "truemul")
        copy(self, "truemul_printers.py", os.path.join(self.source_folder, "packaging"), shared)

    def package_info(self) -> None:
        self.cpp_info.bindirs = []
        self.cpp_info.libdirs = []
