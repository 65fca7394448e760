"""The way to fake values that are not built in."""


def faker_lead(name: str) -> str:
    """How to call the provider of this name, if Faker is installed and has one."""
    try:
        from faker import Factory, providers
    except ImportError:
        return ""
    method = vars(Factory.create("en_US")).get(name := name.lower())
    has_it = isinstance(getattr(method, "__self__", None), providers.BaseProvider)
    return f"Faker has it: in a table, write faker.{name}()." if has_it else ""
