import jwt

ALGORITHM = "HS256"


def issue(user_id, key, scope="read"):
    claims = {"sub": user_id, "scope": scope}
    return jwt.encode(claims, key, algorithm=ALGORITHM)


def user_of(token, key):
    try:
        claims = jwt.decode(token, key, algorithms=[ALGORITHM])
    except jwt.InvalidTokenError:
        return None
    return claims["sub"]
